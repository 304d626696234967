/** The glossary. Any view can explain one of these in place, with `Term` or a field's `term`. */

function term(title: string, meaning: string): { title: string; meaning: string } {
  return { title, meaning };
}

export const TERMS = {
  ac: term(
    "AC physics",
    "The full power-flow equations, with voltage, reactive power and losses. They are nonlinear, so a plan can be checked in full but not proven cheapest.",
  ),
  annualised: term(
    "Annualised cost",
    "An investment spread over its lifetime as equal yearly payments at the discount rate, so that it can be added to a year of running costs.",
  ),
  benders: term(
    "Benders decomposition",
    "An exact method. One problem picks what to build, and another runs the grid and sends back a constraint that rules out what failed.",
  ),
  blackout: term(
    "Blackout size",
    "The demand, in MW, that is left without supply once a cascade has run its course.",
  ),
  bus: term("Bus", "A node of the network: a substation where circuits, generators and demand meet."),
  candidate: term(
    "Candidate",
    "A corridor where new circuits may be built. One that has no circuit yet is drawn dashed.",
  ),
  cascade: term(
    "Cascade",
    "A chain of failures. A circuit trips, its power moves to others and overloads them, and they trip in turn.",
  ),
  circuit: term("Circuit", "One three-phase line or transformer. A plan buys whole circuits."),
  compensation: term(
    "Series compensation",
    "Capacitors in line with a corridor. They cancel part of its reactance, which draws power onto it and off its neighbours.",
  ),
  compromise: term(
    "Fuzzy compromise",
    "Each plan scores from 0 at the frontier's worst value of an objective to 1 at its best. The compromise has the greatest weighted sum of those scores.",
  ),
  "congestion-rent": term(
    "Congestion rent",
    "What demand pays less what the units earn, at the nodal prices. A branch earns it by carrying power from a cheap bus to a dear one.",
  ),
  contingency: term(
    "Contingency",
    "Elements that are lost at once, such as a circuit, a unit, a bus, or two circuits on one tower.",
  ),
  convergence: term(
    "Convergence curve",
    "The cost of the best plan found so far, against the work done. A flat curve shows that the search has stalled, not that the plan is cheapest.",
  ),
  corridor: term(
    "Corridor",
    "A route between two buses that holds identical circuits side by side. 2-6 is the corridor between buses 2 and 6.",
  ),
  curtailment: term(
    "Curtailment",
    "Wind power that is available but is not used, because the grid cannot carry it or nobody needs it.",
  ),
  dc: term(
    "DC physics",
    "A linear approximation of an AC grid: active power only, every voltage at 1 p.u. It is fast and allows proofs, but it cannot see voltage problems.",
  ),
  "discount-rate": term(
    "Discount rate",
    "How much less a payment is worth for each year that it is put off.",
  ),
  dispatch: term(
    "Dispatch",
    "How much each generator produces. A free dispatch may be reset in every state; a fixed one may not, and usually needs more circuits.",
  ),
  "emergency-rating": term(
    "Emergency rating",
    "What a circuit may carry for a short time after a contingency. Files often give two, as ratings B and C.",
  ),
  "epsilon-constraint": term(
    "Epsilon-constraint method",
    "A way to trace a frontier: minimise one objective again and again, under a grid of caps on the others.",
  ),
  evaluation: term(
    "Evaluation",
    "One plan put to the test. Counting them compares methods without regard to the speed of the computer.",
  ),
  "existing-violation": term(
    "Existing violation",
    "A limit that today's grid already breaks at today's demand. If it is accepted, a plan need not cure it, and may not make it worse.",
  ),
  "expected-loss": term(
    "Expected loss",
    "Each trigger's blackout times how often its circuits are out together, summed. Circuits are taken to fail independently, which understates storms and shared towers.",
  ),
  "fault-current": term(
    "Fault current",
    "The current that flows into a three-phase short circuit at a bus. New circuits raise it, and breakers can interrupt only so much.",
  ),
  frontier: term(
    "Frontier",
    "The plans that cannot be made better in one aim, such as cost, without being made worse in the other, such as blackout size.",
  ),
  gap: term(
    "Gap",
    "How far a plan's cost is above the lower bound or the best known plan, as a share. A gap of zero to the bound proves the plan cheapest.",
  ),
  island: term(
    "Island",
    "A group of buses with no circuit to the rest. It must balance its own generation and demand.",
  ),
  "l-index": term(
    "L-index",
    "How near a load bus is to voltage collapse: 0 with no load, and 1 at collapse.",
  ),
  limiter: term(
    "Fault current limiter",
    "A device in line with a corridor that adds impedance during a short circuit only.",
  ),
  loading: term("Loading", "The flow on a circuit as a share of its rating. Above 100% it is overloaded."),
  "loading-margin": term(
    "Loading margin",
    "How many times over all demand could be multiplied before the voltages collapse.",
  ),
  losses: term("Losses", "Power that heats the conductors. It grows with the square of the flow."),
  "lower-bound": term("Lower bound", "A cost that no feasible plan can go below, proven by an exact method."),
  metaheuristic: term(
    "Metaheuristic",
    "A search that moves a population of plans about, partly at random. It often finds good plans, and never proves one cheapest.",
  ),
  "n-1": term(
    "N-1 security",
    "The grid must serve all demand within its limits after the loss of any one circuit, new ones included.",
  ),
  "nodal-price": term(
    "Nodal price",
    "What one more MWh of demand at a bus would add to the running cost. Prices differ between buses where a limit binds, and with losses.",
  ),
  opf: term(
    "Optimal power flow",
    "The dispatch and voltages that serve demand at least cost within every limit.",
  ),
  outage: term("Outage", "The loss of a circuit, a whole corridor, a unit or any other element."),
  "per-unit": term(
    "Per unit (p.u.)",
    "A quantity as a multiple of its base value. A voltage of 0.95 p.u. is 5% below nominal.",
  ),
  period: term(
    "Period",
    "A stretch of steady demand and wind. A few representative days of periods stand for the whole year.",
  ),
  "power-flow": term(
    "Power flow",
    "The voltages and flows that follow from given generation and demand. Power divides by impedance; nobody steers it.",
  ),
  "price-of-security": term(
    "Price of security",
    "What the cheapest dispatch that survives every contingency costs, beyond the cheapest one of the intact grid. With no limit on redispatch it is nothing.",
  ),
  "radial-loss": term(
    "Radial load",
    "Load with a single feed in today's grid, so that one outage cuts it off. Utilities commonly accept its loss.",
  ),
  rating: term("Rating", "The most power that one circuit may carry: MVA under AC physics, MW under DC."),
  reactive: term(
    "Reactive source",
    "A capacitor bank or the like. It supplies reactive power (MVAr) on the spot, which holds the voltage up and frees the circuits for active power.",
  ),
  redispatch: term(
    "Redispatch",
    "Moving the units' outputs after a contingency. Corrective security relies on it. Preventive security allows none, so the intact dispatch must already be safe, which costs more.",
  ),
  scenario: term("Scenario", "One way in which future demand may turn out, with its probability."),
  "security-rules": term(
    "Rules of security",
    "By the textbook only circuits fail, normal ratings hold, units may jump to any output, and no load may be lost. Utilities also lose units, allow emergency ratings, limit redispatch and let radial load go.",
  ),
  seed: term(
    "Seed",
    "The number that fixes a search's random choices. The same study and seed give the same plan on any computer, unless time runs out.",
  ),
  shedding: term(
    "Unserved load",
    "Demand that has to be cut off, or shed, to keep the grid within its limits.",
  ),
  slack: term(
    "Slack bus",
    "The bus whose generator makes up whatever the others leave, losses included, and whose angle is the reference.",
  ),
  stage: term("Stage", "A date at which equipment may be built. What is built stays for all later stages."),
  storage: term(
    "Storage",
    "A battery or the like. It charges when the grid has room and discharges at the peak, and ends each day as full as it began.",
  ),
  "transfer-capability": term(
    "Transfer capability",
    "How much power can go from one set of buses to another before a rating, an angle or a voltage reaches its limit, intact or after a contingency.",
  ),
  trial: term(
    "Trial",
    "One independent run of a search, with random choices of its own. The best of the trials is reported.",
  ),
  trigger: term("Trigger", "The outage that starts a cascade: one or more circuits that open at once."),
};

export type TermName = keyof typeof TERMS;
