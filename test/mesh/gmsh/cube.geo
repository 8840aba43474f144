// The meshes beside this file are from Gmsh 4.8.4: gmsh -3 cube.geo -format msh22 (or msh41), with
//   both-parts     -part 2 -part_ghosts
//   part-1         -part 2 -part_split               (the first of its two files)
//   part-2-ghosts  -part 2 -part_split -part_ghosts  (the second)
//   save-all       -save_all
SetFactory("OpenCASCADE");
Box(1) = {-30,-30,-30,60,60,60};
Physical Volume("particle") = {1};
Mesh.MeshSizeMin = 60; Mesh.MeshSizeMax = 60;
