import { useMemo } from "preact/hooks";
import type { Network } from "#engine/types";
import { useEngine } from "../state/useEngine.ts";

/** The network with a position for every bus, from the engine where the file gave none. */
export function useLaidOut(network: Network): Network {
  const unplaced = network.buses.some(({ position }) => position === null);
  const { value: positions, pending } = useEngine("layout", unplaced ? { network } : null);
  return useMemo(() => {
    const buses = network.buses.map((bus, index) => ({
      ...bus,
      position: positions?.[index] ?? bus.position,
    }));
    // Nothing is drawn until the first layout is in, rather than a tangle that then jumps.
    return unplaced ? { ...network, buses: pending && !positions ? [] : buses } : network;
  }, [network, unplaced, positions, pending]);
}
