import type { Study } from "#engine/types";
import type { Pool } from "../pool.ts";

/** The study with a place on the diagram for every bus. Places that it already has are kept. */
export async function withPositions(pool: Pool, study: Study): Promise<Study> {
  const { network } = study;
  if (network.buses.every((bus) => bus.position !== null)) return study;
  const positions = await pool.call("layout", { network }, { urgent: true });
  const buses = network.buses.map((bus, index) => ({ ...bus, position: positions[index] ?? null }));
  return { ...study, network: { ...network, buses } };
}
