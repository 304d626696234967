//! The lines of one state. Each setting `s` of a line has its own flow, which is zero unless the
//! setting is chosen. With `z` for chosen, `b` for one circuit's susceptance and `f` for its flow:
//!
//! ```text
//! angle[from] - angle[to] - shift = sum of f_s / b_s + w
//! low_s z_s <= f_s <= high_s z_s          |w| <= M z_open
//! ```
//!
//! This is the convex hull of the line's settings, and so the tightest disjunctive form for one line.
//! A tie obeys the law twice: over the angles with `1 / b = 0`, and over the tie potentials with `b = 1`.

use super::design::{Setting, line_name};
use super::formulation::{Formulation, State};
use super::spans::{Span, Spans};
use crate::analysis::dc_opf::{LossCurve, angle_range};
use crate::network::{Line, Node};
use crate::numeric::milp::Sum;
use rustc_hash::FxHashMap;

/// Stands in, in radians, for an angle that nothing bounds. A model that needs it proves nothing.
const GUESSED_ANGLE: f64 = 100.0;

/// The angle across a tie is weighed like that across a short line, with a reactance of 0.01 p.u.
const TIE_SCALE: f64 = 100.0;

/// A line in one state.
struct Ways {
    index: usize,
    is_tie: bool,
    /// A tie's are over the tie potentials.
    closed: Vec<Setting>,
    /// 1 if it has no circuit left; none if it always has one.
    open: Option<Sum>,
}

impl Formulation<'_> {
    /// Adds a state's angles and flows to its nodes' `balance`, under the `limits` of its own lines. No more than
    /// `supply` is ever injected. A line obeys its law only if both its ends are held.
    pub(super) fn add_lines(
        &mut self,
        state: State,
        tag: &str,
        (limits, is_held): (&[Line], &[bool]),
        supply: f64,
        balance: &mut [Sum],
    ) {
        let grid = self.model.grid();
        let angle = |(index, node): (usize, &Node)| {
            let range = if index == 0 { [0.0; 2] } else { [f64::NEG_INFINITY, f64::INFINITY] };
            if is_held[index] {
                self.milp.add_column(format_args!("angle_{}_{tag}", node.bus), 0.0, range)
            } else {
                usize::MAX
            }
        };
        let angles: Vec<usize> = grid.nodes.iter().enumerate().map(angle).collect();
        let lines: Vec<Ways> =
            (0..grid.lines.len()).filter_map(|line| self.ways(state, line, &limits[line])).collect();
        let most_flow = supply + lines.iter().map(|ways| self.circulation(ways)).sum::<f64>();
        let held_ends = |ways: &Ways| {
            usize::from(is_held[grid.lines[ways.index].from])
                + usize::from(is_held[grid.lines[ways.index].to])
        };
        let inner = || lines.iter().filter(|ways| held_ends(ways) == 2);
        let span = |ways: &Ways| {
            let ends = ways
                .closed
                .iter()
                .flat_map(|s| self.range(&s.line, most_flow).map(|end| (end + s.line.shift).abs()));
            let line = &grid.lines[ways.index];
            Span { ends: [line.from, line.to], most: ends.fold(0.0, f64::max), certain: ways.open.is_none() }
        };
        let angle_span =
            |ways: &Ways| if ways.is_tie { Span { most: 0.0, ..span(ways) } } else { span(ways) };
        let mut spans = Spans::new(grid.nodes.len(), &inner().map(angle_span).collect::<Vec<_>>());
        let ties: Vec<Span> = inner().filter(|ways| ways.is_tie).map(span).collect();
        let mut tie_spans = (!ties.is_empty()).then(|| Spans::new(grid.nodes.len(), &ties));
        let mut potentials = FxHashMap::default();
        for node in ties.iter().flat_map(|tie| tie.ends) {
            let name = format_args!("tie_potential_{}_{tag}", grid.nodes[node].bus);
            potentials
                .entry(node)
                .or_insert_with(|| self.milp.add_column(name, 0.0, [f64::NEG_INFINITY, f64::INFINITY]));
        }

        for ways in lines.iter().filter(|ways| held_ends(ways) > 0) {
            let (line, name) =
                (&grid.lines[ways.index], format!("{}_{tag}", line_name(self.model, ways.index)));
            let ends = [line.from, line.to];
            // In units of flow, so that the solver's tolerance means the same on every line.
            let scale = if ways.is_tie { 1.0 } else { line.susceptance().abs() };
            let mut carried = Sum::default();
            for Setting { line, kind, chosen } in &ways.closed {
                let (name, b, circuits) = (
                    format!("{name}_n{}_t{kind}", line.circuits),
                    line.susceptance(),
                    f64::from(line.circuits),
                );
                let reach = self.range(line, most_flow);
                let range = if chosen.terms.is_empty() { angle_range(line, self.loss(line)) } else { reach };
                let flow = self.add_switched(&format!("flow_{name}"), range, b, chosen);
                carried.add(flow, scale / b);
                balance[line.from].add(flow, -circuits);
                balance[line.to].add(flow, circuits);
                if let Some(loss) = self.add_loss(&name, line, flow, reach, chosen) {
                    balance[line.from].add(loss, -circuits / 2.0);
                    balance[line.to].add(loss, -circuits / 2.0);
                }
            }
            if held_ends(ways) < 2 {
                continue;
            }
            let law = match tie_spans.as_mut().filter(|_| ways.is_tie) {
                Some(tie_spans) => {
                    let level = self.law(&name, ways, ends.map(|node| angles[node]), TIE_SCALE, &mut spans);
                    self.milp.require_zero(level);
                    self.law(
                        &format!("tie_{name}"),
                        ways,
                        ends.map(|node| potentials[&node]),
                        scale,
                        tie_spans,
                    )
                }
                None => self.law(&name, ways, ends.map(|node| angles[node]), scale, &mut spans),
            };
            self.milp.require_zero(law.plus(&carried, -1.0));
        }
    }

    /// `scale (from - to - shift - w)`, which the flows of the line's settings must make up.
    fn law(&mut self, name: &str, ways: &Ways, [from, to]: [usize; 2], scale: f64, spans: &mut Spans) -> Sum {
        let line = &self.model.grid().lines[ways.index];
        let mut law = Sum::constant(-scale * line.shift).with(from, scale).with(to, -scale);
        if let Some(open) = &ways.open {
            let most = spans.between([line.from, line.to]);
            let range = [-most - line.shift, most - line.shift];
            law.add(self.add_switched(&format!("open_{name}"), range, scale, open), -1.0);
        }
        law
    }

    /// 1 if a line has no circuit left in a state, else 0. None if it never has one.
    pub(super) fn openness(&self, state: State, line: usize) -> Option<Sum> {
        Some(self.ways(state, line, &self.model.grid().lines[line])?.open.unwrap_or_default())
    }

    fn ways(&self, state: State, index: usize, limits: &Line) -> Option<Ways> {
        let is_tie = self.model.grid().lines[index].is_tie();
        let mut ways = Ways { index, is_tie, closed: Vec::new(), open: None };
        for mut setting in self.design.settings[state.stage][index].iter().cloned() {
            setting.line.circuits = self.model.circuits_left(state.key.outage, index, setting.line.circuits);
            setting.line.rating = limits.rating;
            if !is_tie {
                [setting.line.angle_min, setting.line.angle_max] = [limits.angle_min, limits.angle_max];
            }
            if setting.line.is_closed() {
                ways.closed.push(setting);
            } else {
                ways.open = Some(ways.open.unwrap_or_default().plus(&setting.chosen, 1.0));
            }
        }
        (!ways.closed.is_empty()).then_some(ways)
    }

    fn loss(&self, line: &Line) -> Option<LossCurve> {
        LossCurve::of(line, self.terms.loss_segments)
    }

    /// The most that a line can drive round loops, by a phase shift or a negative reactance.
    fn circulation(&self, ways: &Ways) -> f64 {
        let driven = |Setting { line, .. }: &Setting| {
            let [low, high] = angle_range(line, self.loss(line));
            let angle = if line.susceptance() < 0.0 { high.max(-low) } else { line.shift.abs() };
            f64::from(line.circuits) * line.susceptance().abs() * angle
        };
        ways.closed.iter().map(driven).fold(0.0, f64::max)
    }

    /// A closed line's range of angle. Flow through positive reactances runs downhill, so none of
    /// them carries more than `most_flow`, rated or not.
    fn range(&self, line: &Line, most_flow: f64) -> [f64; 2] {
        let ([low, high], b) = (angle_range(line, self.loss(line)), line.susceptance());
        let most = if b > 0.0 { most_flow / (b * f64::from(line.circuits)) } else { f64::INFINITY };
        [low.max(-most - line.shift), high.min(most - line.shift)]
    }

    /// Adds a column for `scale` times an angle that is within `range` if `on` is 1, and else zero.
    fn add_switched(&mut self, name: &str, range: [f64; 2], scale: f64, on: &Sum) -> usize {
        let scaled = |[low, high]: [f64; 2]| {
            if scale > 0.0 { [low * scale, high * scale] } else { [high * scale, low * scale] }
        };
        if on.terms.is_empty() {
            return self.milp.add_column(format_args!("{name}"), 0.0, scaled(range));
        }
        self.is_sound &= range.iter().all(|end| end.is_finite());
        let [low, high] =
            scaled(range.map(|end| if end.is_finite() { end } else { GUESSED_ANGLE.copysign(end) }));
        // The rows alone bound it, so that their duals price the choice in full.
        let column = self.milp.add_column(format_args!("{name}"), 0.0, [f64::NEG_INFINITY, f64::INFINITY]);
        self.milp.require_not_negative(Sum::of([column]).plus(on, -low));
        self.milp.require_not_negative(Sum::default().with(column, -1.0).plus(on, high));
        column
    }

    /// Adds one circuit's loss: above every chord within `range`, and no more than at its end.
    fn add_loss(
        &mut self,
        name: &str,
        line: &Line,
        flow: usize,
        range: [f64; 2],
        chosen: &Sum,
    ) -> Option<usize> {
        let (curve, widest) = (self.loss(line)?, range[1].max(-range[0]));
        let loss = self.milp.add_column(format_args!("loss_{name}"), 0.0, [0.0, f64::INFINITY]);
        // With the flow's size as a column, a chord is one row and not two.
        let size = self.milp.add_column(format_args!("size_{name}"), 0.0, [0.0, f64::INFINITY]);
        for side in [1.0, -1.0] {
            self.milp.require_not_negative(Sum::of([size]).with(flow, side));
        }
        for (slope, intercept) in curve.chords_up_to(widest) {
            let above =
                Sum::of([loss]).with(size, -slope / line.susceptance().abs()).plus(chosen, -intercept);
            self.milp.require_not_negative(above);
        }
        if widest.is_finite() {
            self.milp.require_not_negative(Sum::default().with(loss, -1.0).plus(chosen, curve.at(widest)));
        }
        Some(loss)
    }
}
