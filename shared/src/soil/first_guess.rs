//! First guesses of strength from soil class and cover: Tables 1 to 3 of Simons, Li and Ward (1978),
//! who call them tentative. Each range is taken as uniform.

use super::Parameter;
use super::measure::PSF;
use crate::distribution::Distribution;
use crate::text::{finite_number, quoted_list};
use crate::{Result, fail};

type Limits = Option<[f64; 2]>;

/// The Unified class, its cohesion in psf and its friction angle. Table 1 leaves the clean gravels and
/// sands blank, as they have no cohesion; the organic soils' blanks are unknown values.
const SOILS: [(&str, Limits, Limits); 15] = [
    ("GW", Some([0.0, 0.0]), Some([38.3, 38.3])),
    ("GP", Some([0.0, 0.0]), Some([36.5, 36.5])),
    ("GM", Some([0.0, 50.0]), Some([33.8, 33.8])),
    ("GC", Some([0.0, 100.0]), Some([31.0, 31.0])),
    ("SW", Some([0.0, 0.0]), Some([37.6, 39.0])),
    ("SP", Some([0.0, 0.0]), Some([35.8, 37.2])),
    ("SM", Some([0.0, 50.0]), Some([30.6, 36.1])),
    ("SC", Some([0.0, 100.0]), Some([27.9, 33.8])),
    ("ML", Some([0.0, 100.0]), Some([30.1, 33.4])),
    ("CL", Some([0.0, 400.0]), Some([26.6, 30.1])),
    ("OL", Some([0.0, 200.0]), None),
    ("MH", Some([0.0, 200.0]), Some([22.9, 27.5])),
    ("CH", Some([0.0, 500.0]), Some([14.6, 23.8])),
    ("OH", Some([0.0, 400.0]), None),
    ("PT", None, None),
];

/// The cover, the least percentage of forest in it, and its root cohesion in psf.
const COVERS: [(&str, f64, [f64; 2]); 5] = [
    ("forest", 75.0, [40.0, 125.0]),
    ("forest-brush", 50.0, [20.0, 80.0]),
    ("brush-forest-grass", 25.0, [0.0, 60.0]),
    ("grass-brush", 5.0, [0.0, 40.0]),
    ("grass", 0.0, [0.0, 0.0]),
];

/// Cohesion or friction. A dual class such as `SC-SM` spans the ranges of both.
pub(super) fn from_soil_class(parameter: Parameter, class: &str) -> Result<Distribution> {
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    for symbol in class.split(['-', '/']).map(str::trim) {
        let Some(&(_, cohesion, friction)) = SOILS.iter().find(|soil| soil.0.eq_ignore_ascii_case(symbol)) else {
            fail!("'{class}' is not a Unified soil class: {}", quoted_list(SOILS.map(|soil| soil.0)));
        };
        let limits =
            if parameter == Parameter::Cohesion { cohesion.map(|psf| psf.map(|limit| limit * PSF)) } else { friction };
        let Some([min, max]) = limits else {
            fail!("there is no first guess of {parameter} for class {class}; give one")
        };
        range = [range[0].min(min), range[1].max(max)];
    }
    Distribution::new("uniform", &range)
}

/// Root cohesion, from the name of a cover or from its percentage of forest, such as `60 %`.
pub(super) fn from_cover(cover: &str) -> Result<Distribution> {
    let plants = |text: &str| {
        const FILLERS: [&str; 8] = ["", "and", "well", "developed", "stand", "stands", "mixture", "mixtures"];
        let text = text.to_lowercase().replace("bare", "grass").replace("grassland", "grass");
        let words = text.split(|character: char| !character.is_alphanumeric()).filter(|word| !FILLERS.contains(word));
        words.map(str::to_string).collect::<std::collections::BTreeSet<_>>()
    };
    let percent = cover.strip_suffix('%').and_then(finite_number).filter(|percent| (0.0..=100.0).contains(percent));
    let fits = |&&(name, least, _): &&(&str, f64, _)| {
        percent.map_or_else(|| plants(name) == plants(cover), |percent| percent >= least)
    };
    let Some((_, _, psf)) = COVERS.iter().find(fits) else {
        fail!(
            "'{cover}' is not a known cover. Use {}, 'bare', or a share of forest such as '60 %'.",
            quoted_list(COVERS.map(|cover| cover.0))
        );
    };
    Distribution::new("uniform", &psf.map(|limit| limit * PSF))
}
