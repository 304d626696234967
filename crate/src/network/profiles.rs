//! Profiles: a share for each hour, which multiplies a bus's demand or a unit's Pmax.

use super::{BusKind, Network, Review};
use std::fmt::Display;

impl Network {
    /// The length of its profiles, or 0 if it has none.
    pub(crate) fn hour_count(&self) -> usize {
        self.profiles.values().next().map_or(0, Vec::len)
    }

    /// The first hour with the most demand, counted from 0.
    pub(crate) fn peak_hour(&self) -> usize {
        let mut demand = vec![0.0; self.hour_count()];
        for bus in self.buses.iter().filter(|bus| bus.kind != BusKind::Isolated) {
            let shares = self.shares_of(&bus.profile).unwrap_or_default();
            demand.iter_mut().zip(shares).for_each(|(total, share)| *total += bus.pd_mw * share);
        }
        (0..demand.len()).rev().max_by(|&a, &b| demand[a].total_cmp(&demand[b])).unwrap_or(0)
    }

    /// Total demand in an hour, as a share of the sum of the buses' own. Each unit's output follows this.
    pub(crate) fn following(&self, hour: usize) -> f64 {
        let (mut full, mut now) = (0.0, 0.0);
        for bus in self.buses.iter().filter(|bus| bus.kind != BusKind::Isolated) {
            full += bus.pd_mw;
            now += bus.pd_mw * self.shares_of(&bus.profile).map_or(1.0, |shares| shares[hour]);
        }
        if full == 0.0 || now == 0.0 { 1.0 } else { now / full }
    }

    pub(crate) fn shares_of(&self, profile: &Option<String>) -> Option<&[f64]> {
        self.profiles.get(profile.as_ref()?).map(Vec::as_slice)
    }

    pub(super) fn review_profiles(&self, review: &mut Review) {
        let (hours, first) = (self.hour_count(), self.profiles.keys().next().map_or("", String::as_str));
        for (name, shares) in &self.profiles {
            let (path, own) = (format_args!("network.profiles.{name}"), shares.len());
            review.require(own > 0, path, format_args!("The profile \"{name}\" has no hours."));
            let message =
                format_args!("The profile \"{name}\" has {own} hours, but \"{first}\" has {hours}.");
            review.require(own == hours, path, message);
            let message = format_args!("The profile \"{name}\" has a value that is not a finite number.");
            review.require(shares.iter().all(|share| share.is_finite()), path, message);
        }
        let weights = self.profile_weights.len();
        let message = format_args!("There are {weights} profile weights for {hours} hours of profiles.");
        review.require(weights == 0 || weights == hours, "network.profile_weights", message);
        if let Some(hour) = self.profile_weights.iter().position(|&own| !(own > 0.0 && own.is_finite())) {
            let what = format_args!("The weight of hour {}", hour + 1);
            review.positive(self.profile_weights[hour], "network.profile_weights", what);
        }
        for (index, bus) in self.buses.iter().enumerate() {
            let path = format_args!("network.buses.{index}.profile");
            self.review_name(&bus.profile, path, format_args!("Bus {}", bus.id), review);
        }
        for (index, unit) in self.units.iter().enumerate().filter(|(_, unit)| unit.profile.is_some()) {
            let path = format_args!("network.units.{index}.profile");
            let name = format_args!("Unit {} at bus {}", index + 1, unit.bus);
            self.review_name(&unit.profile, path, name, review);
            let message = format_args!("{name} has a profile, but no Pmax for it to multiply.");
            review.require(unit.pmax_mw.is_some(), path, message);
            let shares = self.shares_of(&unit.profile).unwrap_or_default();
            if let Some(hour) = shares.iter().position(|&share| share < 0.0) {
                let message = format_args!("{name} has a profile that is negative in hour {}.", hour + 1);
                review.require(false, path, message);
            }
        }
    }

    fn review_name(&self, name: &Option<String>, path: impl Display, who: impl Display, review: &mut Review) {
        if let Some(name) = name {
            let message = format_args!("{who} has the profile \"{name}\", which the network does not have.");
            review.require(self.profiles.contains_key(name), path, message);
        }
    }
}
