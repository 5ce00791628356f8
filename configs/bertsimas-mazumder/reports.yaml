relative-accuracy: {report: "../brooks-chinneck/quantile_tables:relative_accuracy", keys: [pairs], one_coverage: true, quality: gamma, draws: true, profiles: true, counts_proofs: true}
bounds: {report: "search_bounds:report", proofs: true, draws: true, counts_proofs: true}
