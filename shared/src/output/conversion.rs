//! Raster formats other than GeoTIFF.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;

use gdal::{Dataset, Driver, DriverManager, DriverType};

use super::Map;
use crate::gis::checked;
use crate::{Error, Result, fail, interrupt, wrong_call};

/// The driver that the file's extension asks for, or `None` for GeoTIFF.
pub(super) fn driver_for(path: &Path, map: &Map) -> Result<Option<String>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if ["", "tif", "tiff"].contains(&extension.as_str()) {
        return Ok(None);
    }
    let driver = DriverManager::get_output_driver_for_dataset_name(path, DriverType::Raster);
    // A VRT would only point at a temporary file, and JPEG would change the values.
    let Some(driver) = driver.filter(|driver| !["VRT", "JPEG", "WEBP"].contains(&driver.short_name().as_str())) else {
        wrong_call!("'.{extension}' is not a raster format that can hold this map. Use .tif.");
    };
    // A trial on a few cells shows, before the long work, whether the format can hold such bands.
    let memory = DriverManager::get_driver_by_name("MEM")?;
    let mut sample = match map.has_classes() {
        true => memory.create_with_band_type::<u8, _>("", 2, 2, map.band_count())?,
        false => memory.create_with_band_type::<f32, _>("", 2, 2, map.band_count())?,
    };
    sample.set_geo_transform(&[0.0, 1.0, 0.0, 2.0, 0.0, -1.0])?;
    let trial = path.with_file_name("..").join(format!("trial.{extension}"));
    convert(&sample, &driver, &trial)
        .map_err(|cause| Error::wrong_call(format!("this format cannot hold the map: {cause}")))?;
    Ok(Some(driver.short_name()))
}

pub(super) fn convert(source: &Dataset, driver: &Driver, path: &Path) -> Result<()> {
    extern "C" fn keep_going(_: f64, _: *const c_char, _: *mut c_void) -> c_int {
        c_int::from(!interrupt::requested())
    }
    const STRICT: c_int = 1; // fail rather than change the data type
    let name = CString::new(path.to_string_lossy().as_bytes()).map_err(Error::new)?;
    let none = std::ptr::null_mut();
    checked(|| {
        // SAFETY: the handles and the name outlive the call, and the copy is closed exactly once.
        unsafe {
            let (driver, source) = (driver.c_driver(), source.c_dataset());
            let copy =
                gdal_sys::GDALCreateCopy(driver, name.as_ptr(), source, STRICT, none, Some(keep_going), none.cast());
            if !copy.is_null() {
                gdal_sys::GDALClose(copy);
            }
        }
        Ok(())
    })?;
    if !path.is_file() {
        fail!("the {} driver wrote no file of that name", driver.short_name());
    }
    Ok(())
}
