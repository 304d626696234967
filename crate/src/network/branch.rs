//! The one branch model: a pi section behind an ideal transformer at its `from` end,
//! with a shunt of its own at each bus.

use num_complex::Complex64;

/// Stands in for a reactance of zero. Flows and dispatches treat a [tie](Line::is_tie) exactly instead.
const LEAST_REACTANCE: f64 = 1e-6;

/// A corridor in per unit and radians. Every quantity is for one circuit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    /// Node indices.
    pub from: usize,
    pub to: usize,
    /// Circuits in service now. Building and tripping change this and nothing else.
    pub circuits: u32,
    /// False for a corridor that is out of service. It never has circuits.
    pub usable: bool,
    pub r: f64,
    pub x: f64,
    pub b: f64,
    /// The admittances to ground at the `from` bus and at the `to` bus.
    pub shunts: [Complex64; 2],
    pub tap: f64,
    pub shift: f64,
    /// Infinite for no limit, as are the angle limits.
    pub rating: f64,
    pub angle_min: f64,
    pub angle_max: f64,
}

/// One circuit's terminal currents: `I_f = ff V_f + ft V_t` and `I_t = tf V_f + tt V_t`.
#[derive(Clone, Copy, Debug)]
pub struct BranchAdmittance {
    pub ff: Complex64,
    pub ft: Complex64,
    pub tf: Complex64,
    pub tt: Complex64,
}

/// Complex power into one circuit at each end.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BranchFlow {
    pub from: Complex64,
    pub to: Complex64,
}

impl Line {
    /// One circuit that is a bare reactance.
    pub fn unlimited(from: usize, to: usize, x: f64) -> Self {
        let (rating, angle_min, angle_max) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
        Self {
            from,
            to,
            circuits: 1,
            usable: true,
            r: 0.0,
            x,
            b: 0.0,
            shunts: [Complex64::ZERO; 2],
            tap: 1.0,
            shift: 0.0,
            rating,
            angle_min,
            angle_max,
        }
    }

    pub fn is_closed(&self) -> bool {
        self.circuits > 0
    }

    /// Whether it has no impedance, so that its ends are at one voltage while it is closed.
    pub(crate) fn is_tie(&self) -> bool {
        self.x == 0.0
            && (self.r, self.tap, self.shift) == (0.0, 1.0, 0.0)
            && (self.angle_min..=self.angle_max).contains(&0.0)
    }

    /// Ties in a loop share a flow as equal reactances would. This is a tie as such a reactance. Its
    /// angles are *tie potentials*: the nodes' angles as they differ in the limit, per p.u. of it.
    pub(crate) fn over_tie_potentials(&self) -> Self {
        Self { x: 1.0, angle_min: f64::NEG_INFINITY, angle_max: f64::INFINITY, ..*self }
    }

    /// With `y = 1 / (r + jx)` and `t = tap e^(j shift)`:
    ///
    /// ```text
    /// ff = (y + jb/2) / |t|^2 + shunt_f    ft = -y / conj(t)
    /// tf = -y / t                          tt = y + jb/2 + shunt_t
    /// ```
    pub fn admittance(&self) -> BranchAdmittance {
        let x = if self.r == 0.0 { self.reactance() } else { self.x };
        let y = Complex64::new(self.r, x).inv();
        let t = Complex64::from_polar(self.tap, self.shift);
        let inner = y + Complex64::new(0.0, self.b / 2.0);
        let (ff, tt) = (inner / (self.tap * self.tap) + self.shunts[0], inner + self.shunts[1]);
        BranchAdmittance { ff, ft: -y / t.conj(), tf: -y / t, tt }
    }

    /// What one circuit of a tie puts between each end and ground: its charging and its shunts.
    pub(crate) fn tie_shunts(&self) -> [Complex64; 2] {
        self.shunts.map(|shunt| shunt + Complex64::new(0.0, self.b / 2.0))
    }

    /// `S = V conj(I)` at each end of one circuit.
    pub fn ac_flow(&self, v_from: Complex64, v_to: Complex64) -> BranchFlow {
        let y = self.admittance();
        BranchFlow {
            from: v_from * (y.ff * v_from + y.ft * v_to).conj(),
            to: v_to * (y.tf * v_from + y.tt * v_to).conj(),
        }
    }

    /// One circuit's DC susceptance, `1 / (x tap)`.
    pub fn susceptance(&self) -> f64 {
        1.0 / (self.reactance() * self.tap)
    }

    /// One circuit's DC flow, `(angle difference - shift) / (x tap)`.
    pub fn dc_flow(&self, angle_from: f64, angle_to: f64) -> f64 {
        (angle_from - angle_to - self.shift) * self.susceptance()
    }

    fn reactance(&self) -> f64 {
        if self.x == 0.0 { LEAST_REACTANCE } else { self.x }
    }
}

impl BranchFlow {
    /// A flow of active power alone, with no loss.
    pub fn lossless(p: f64) -> Self {
        Self { from: Complex64::new(p, 0.0), to: Complex64::new(-p, 0.0) }
    }

    /// Apparent power at the more heavily loaded end.
    pub fn magnitude(&self) -> f64 {
        self.from.norm_sqr().max(self.to.norm_sqr()).sqrt()
    }

    pub fn loss(&self) -> f64 {
        self.from.re + self.to.re
    }
}
