accuracy: {report: "accuracy_tables:accuracy", keys: [contests], quality: R, profiles: true}
ratios: {report: "accuracy_tables:ratios", quality: R}
flagged: {report: "accuracy_tables:flagged", one_of: [cb], alone: true}
quantile: {report: "quantile_tables:quantile", keys: [pairs], one_coverage: true, quality: gamma, draws: true, profiles: true, counts_proofs: true}
early-stop: {report: "quantile_tables:early_stop", one_of: [mio-cb, mio-bm], counts_proofs: true}
quantile-against-trimmed: {report: "least_gamma:report", one_of: [mio-cb, mio-bm, exact-lqs], draws: true, counts_proofs: true}
time-against-size: {report: "time_trends:report", draws: true}
summary: {report: "data_tables:summary", methods: null}
datasets: {report: "data_tables:each_dataset", methods: null}
size-classes: {report: "data_tables:size_classes", methods: null}
imbalance: {report: "data_tables:imbalance", methods: null, facts: [imbalance]}
