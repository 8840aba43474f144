//! The check of a closed surface as it is read, so that a fault is told with the file.

use crate::bodies::MOST_FACETS;
use oseen_mesh::import::gmsh::File;
use oseen_mesher::boundary::ClosedSurface;
use oseen_numerics::{Code, Error, Result};

/// Each region of a surface must be closed. Groups that are only closed together, such as the faces of one body, become one region.
pub fn checked(mut file: File) -> Result<File> {
    // One with too many facets is refused by the solver, and the check would only delay that.
    if !file.mesh.is_surface() || file.mesh.cells.len() > MOST_FACETS {
        return Ok(file);
    }
    let (surfaces, _) = file.mesh.surfaces()?;
    let name =
        |region: &String| if surfaces.len() == 1 { "The surface".into() } else { format!("The surface {region:?}") };
    let each = surfaces
        .iter()
        .zip(&file.mesh.regions)
        .try_for_each(|(own, region)| ClosedSurface::mended(own, &name(region)).map(drop));
    let Err(fault) = each else { return Ok(file) };
    if surfaces.len() == 1 || ClosedSurface::mended(&surfaces.concat(), "").is_err() {
        let hint = "In Gmsh, mesh a solid with gmsh -3 and put its volumes in a physical group, and draw a cross section in x and y.";
        let message =
            if file.groups.iter().all(Vec::is_empty) { fault.message } else { format!("{} {hint}", fault.message) };
        return Err(Error::new(Code::BadFile, message));
    }
    file.mesh.cells.iter_mut().for_each(|cell| cell.region = 0);
    (file.mesh.regions, file.groups) = (vec!["default".into()], vec![Vec::new()]);
    Ok(file)
}
