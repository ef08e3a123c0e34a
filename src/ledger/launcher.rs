//! Whether this process is one of several MPI ranks.

use clap::ValueEnum;

/// Where launchers put a process's rank: Open MPI, PMIx, MPICH's Hydra in its two modes, MVAPICH in its two spellings,
/// Cray's PALS and ALPS, and IBM's POE. `SLURM_PROCID` is left out, as every job has it.
const RANK_VARIABLES: &[&str] = &[
    "OMPI_COMM_WORLD_RANK",
    "PMIX_RANK",
    "PMI_RANK",
    "PMI_ID",
    "MV2_COMM_WORLD_RANK",
    "MPIRUN_RANK",
    "PALS_RANKID",
    "ALPS_APP_PE",
    "MP_CHILD",
];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum UseMpi {
    /// If a known launcher started this process
    Auto,
    /// Under any launcher
    Always,
    /// Work alone, also inside an MPI job
    Never,
}

/// The rank that a launcher has given this process.
pub fn launched_rank() -> Option<u32> {
    RANK_VARIABLES.iter().find_map(|name| std::env::var(name).ok()?.trim().parse().ok())
}
