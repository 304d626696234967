//! Seeded random streams.

use rand::SeedableRng;

/// The generator behind every random choice. Its output is the same on every platform.
pub type Random = rand_pcg::Pcg64Mcg;

/// The stream of one independent piece of work, so that results do not depend on who runs it.
pub fn stream(seed: u32, piece: u32) -> Random {
    Random::seed_from_u64(u64::from(seed) << 32 | u64::from(piece))
}
