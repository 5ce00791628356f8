sweep: {report: "trim_sweeps:report", keys: [sweep_points], sweeps: true, draws: true, counts_proofs: true}
