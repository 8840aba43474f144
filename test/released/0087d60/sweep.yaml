solver: mie
particles:
  - { shape: sphere, radius: 20, material: Au }
wavelengths: [500, 600]
vary:
  particles.0.material: [Ag, { file: film.csv }, { file: clear.txt, unit: um }]
