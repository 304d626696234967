//! What one device of each gene adds to the cost, for ranking moves. A type has its cheapest price.

use crate::planning::problem::Model;

/// By gene: no device costs less. Some cost nothing until they are sized, or have a circuit to stand on.
pub fn least(model: &Model) -> Vec<f64> {
    let (space, lines) = (&model.space, &model.grid().lines);
    let price = |gene: usize| {
        let (candidate, stage) = (space.of(gene), gene / space.candidates.len());
        let circuits = candidate.place.line().map_or(0, |line| lines[line].circuits);
        let amounts = 1..=if candidate.is_type() { candidate.most } else { 1 };
        let price = amounts.map(|amount| candidate.price_of(amount, circuits)).fold(f64::INFINITY, f64::min);
        price * model.asset_factor(stage, candidate.asset)
    };
    (0..space.genes()).map(price).collect()
}

/// By gene: about what a device costs once it is of use.
pub fn typical(model: &Model) -> Vec<f64> {
    let items = model.space.candidates.len();
    let price = |gene: usize| {
        let [first, own] =
            [0, gene / items].map(|stage| model.asset_factor(stage, model.space.of(gene).asset));
        model.unit_price(gene % items) * if first > 0.0 { own / first } else { 1.0 }
    };
    (0..model.space.genes()).map(price).collect()
}
