relative-accuracy: {report: "../brooks-chinneck/quantile_tables:relative_accuracy", one_coverage: true, quality: gamma, profiles: true, counts_proofs: true}
bounds: {report: "search_bounds:report", proofs: true, draws: true, counts_proofs: true}
