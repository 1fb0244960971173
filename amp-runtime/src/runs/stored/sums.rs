//! Sums of weights, as every format version holds them. Earlier ones lack the fields that have a default.

use super::form::{Form, form};
use crate::analysis::histogram::BinSums;
use crate::runs::events;
use crate::runs::integration::{self, Band, Spectrum};
use std::collections::BTreeMap;

form! {
    pub struct Tally for integration::Tally {
        points: u64,
        passed: u64,
        positive: u64,
        sum: f64,
        squares: f64,
        #[serde(default)]
        negative: f64,
        faults: u64,
        first_fault: Option<String>,
        histograms: Vec<Vec<[f64; 5]>>,
        spectrum: Vec<[f64; 3]>,
        #[serde(default)]
        others: Vec<OtherTally>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pairs: Vec<[f64; 2]>,
    }

    struct OtherTally for integration::OtherTally {
        sum: f64,
        squares: f64,
        histograms: Vec<Vec<[f64; 5]>>,
        #[serde(default)]
        faults: u64,
    }

    pub struct Census for events::Census {
        events: u64,
        #[serde(default)]
        largest_weight: f64,
        nominal: WeightSums,
        others: Vec<WeightSums>,
        counts: BTreeMap<Feature, u64>,
    }

    struct WeightSums for events::WeightSums {
        sum: f64,
        squares: f64,
        products: f64,
    }
}

form! {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Feature for events::Feature {
        BeamPhoton,
        FinalTau,
        FinalZ,
        FinalW,
        FinalTop,
        ShowerLimit,
        TooLightString,
        TauWithLifetime,
        ColouredParent,
    }
}

impl Form<BinSums> for [f64; 5] {
    fn of(live: &BinSums) -> Self {
        let BinSums {
            w,
            w2,
            wx,
            wx2,
            entries,
        } = *live;
        [w, w2, wx, wx2, entries]
    }

    fn read(self) -> BinSums {
        let [w, w2, wx, wx2, entries] = self;
        BinSums {
            w,
            w2,
            wx,
            wx2,
            entries,
        }
    }
}

impl Form<Spectrum> for Vec<[f64; 3]> {
    fn of(Spectrum(bands): &Spectrum) -> Self {
        let row = |&Band {
                       count,
                       sum,
                       squares,
                   }| [count, sum, squares];
        bands.iter().map(row).collect()
    }

    fn read(self) -> Spectrum {
        let band = |[count, sum, squares]: [f64; 3]| Band {
            count,
            sum,
            squares,
        };
        Spectrum(self.into_iter().map(band).collect())
    }
}
