/** Networks for the tests of the diagram, as study files. */

export const SIDE = 30;

/**
 * 900 buses at 115 kV in a square, numbered by row from 1001, under 36 at 500 kV, numbered from 1. Each of those
 * has a unit, dearer from one to the next, and a transformer. Only the line 1002-1003 is too weak for its flow.
 */
export function twoLevels() {
  const [buses, corridors, units] = [[], [], []];
  const mesh = (first, side, step, base_kv, x_pu, rating_mva) => {
    for (let index = 0; index < side * side; index++) {
      const [id, column, row] = [first + index, index % side, Math.floor(index / side)];
      const position = [column, row].map((at) => (step > 1 ? at * step + 2.4 : at));
      const name = `${base_kv > 200 ? "Hub" : "Town"} ${row + 1}/${column + 1}`;
      buses.push({ id, name, base_kv, position, kind: id === 1 ? "slack" : "load", pd_mw: step > 1 ? 0 : 4 });
      if (column > 0)
        corridors.push({ from: id - 1, to: id, x_pu, rating_mva: id === 1003 ? 0.5 : rating_mva });
      if (row > 0) corridors.push({ from: id - side, to: id, x_pu, rating_mva });
    }
  };
  mesh(1, 6, 5, 500, 0.01, 3000);
  mesh(1001, SIDE, 1, 115, 0.05, 200);
  for (let index = 0; index < 36; index++) {
    const to = 1001 + (Math.floor(index / 6) * 5 + 2) * SIDE + (index % 6) * 5 + 2;
    corridors.push({ from: index + 1, to, x_pu: 0.02, rating_mva: 500 });
    units.push({ bus: index + 1, p_mw: 100, pmax_mw: 200, cost: { polynomial: [10 + index, 0] } });
  }
  const network = { name: "Two levels", buses, corridors, units };
  return { format: "gridwright-study", version: 1, name: "Two levels", physics: "dc", network };
}
