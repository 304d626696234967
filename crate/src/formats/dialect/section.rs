//! A branch as other tools give it: a pi or T section, behind an ideal transformer at its `from` end.

use crate::network::{BusId, BusKind, Corridor, Network};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

/// The least shift of a transformer's vector group. A smaller one steers power instead.
const LEAST_GROUP_DEG: f64 = 29.0;

/// In per unit.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub z: Complex64,
    /// The admittance to ground at each end of `z`.
    pub y: [Complex64; 2],
    pub tap: f64,
    pub shift_deg: f64,
}

impl Section {
    /// With half of `y` at each end.
    pub fn pi(z: Complex64, y: Complex64) -> Self {
        Self { z, y: [y / 2.0; 2], tap: 1.0, shift_deg: 0.0 }
    }

    /// The pi section that equals two legs with `y` between them, by the star-delta transform.
    pub fn tee([from, to]: [Complex64; 2], y: Complex64) -> Self {
        let z = from + to + from * to * y;
        if z == Complex64::ZERO {
            return Self::pi(z, y);
        }
        Self { y: [to * y / z, from * y / z], ..Self::pi(z, y) }
    }

    /// The same branch with this ratio at its `to` end.
    pub fn tapped_at_to(self, ratio: f64) -> Self {
        let square = ratio * ratio;
        Self { z: self.z * square, y: self.y.map(|y| y / square), tap: self.tap / ratio, ..self }
    }

    /// The admittance to ground that one end's bus sees while the other end is open.
    pub fn open_ended(&self, live: usize) -> Complex64 {
        let far = self.y[1 - live];
        (self.y[live] + far / (1.0 + self.z * far)) / if live == 0 { self.tap * self.tap } else { 1.0 }
    }

    /// One circuit. What its charging does not cover becomes its shunts.
    pub fn corridor(&self, [from, to]: [BusId; 2], base_mva: f64) -> Corridor {
        let charging = Complex64::new(0.0, self.y[1].im);
        let shunts = [(self.y[0] - charging) / (self.tap * self.tap), self.y[1] - charging];
        Corridor {
            from,
            to,
            r_pu: self.z.re,
            x_pu: self.z.im,
            b_pu: 2.0 * charging.im,
            gs_mw: shunts.map(|y| y.re * base_mva),
            bs_mvar: shunts.map(|y| y.im * base_mva),
            tap: self.tap,
            shift_deg: self.shift_deg,
            ..Corridor::default()
        }
    }
}

/// The impedance of this size and resistance, with a reactance of the size's sign. None if there is none.
pub fn impedance(size: f64, r: f64) -> Option<Complex64> {
    (size.abs() >= r.abs()).then(|| Complex64::new(r, (size * size - r * r).sqrt().copysign(size)))
}

/// The magnetising admittance of a transformer with this no-load current and iron loss, in per unit.
pub fn magnetising(current: f64, loss: f64) -> Complex64 {
    Complex64::new(loss, -(current * current - loss * loss).max(0.0).sqrt())
}

/// Gives each bus its angle at no load. From 0 degrees behind a shift of 150, a flow can settle on a false solution.
pub fn store_no_load_angles(network: &mut Network) {
    let mut neighbours = FxHashMap::<BusId, Vec<(BusId, f64)>>::default();
    for own in network.corridors.iter().filter(|own| own.in_service && own.existing > 0) {
        let shift = if own.shift_deg.abs() < LEAST_GROUP_DEG { 0.0 } else { own.shift_deg };
        neighbours.entry(own.from).or_default().push((own.to, -shift));
        neighbours.entry(own.to).or_default().push((own.from, shift));
    }
    let slacks = network.buses.iter().filter(|bus| bus.kind == BusKind::Slack);
    let mut reached: Vec<(BusId, f64)> = slacks.map(|bus| (bus.id, bus.va_deg)).collect();
    let mut angles: FxHashMap<BusId, f64> = reached.iter().copied().collect();
    while let Some((bus, angle)) = reached.pop() {
        for (next, shift) in neighbours.remove(&bus).unwrap_or_default() {
            reached.push((next, *angles.entry(next).or_insert(angle + shift)));
        }
    }
    network.buses.iter_mut().for_each(|bus| bus.va_deg = angles.get(&bus.id).copied().unwrap_or(0.0));
}
