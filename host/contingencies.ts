/** Adds a list of named contingencies to a study. */

import type { ContingencyList, Study } from "#engine/types";

/** A contingency that the study already has is not added again. */
export function withContingencies(study: Study, { contingencies, assumed }: ContingencyList): Study {
  const own = study.criteria.contingency_list;
  const known = new Set(own.map((contingency) => JSON.stringify(contingency)));
  const added = contingencies.filter((contingency) => !known.has(JSON.stringify(contingency)));
  return {
    ...study,
    assumptions: [...new Set([...study.assumptions, ...assumed])],
    criteria: { ...study.criteria, contingency_list: [...own, ...added] },
  };
}
