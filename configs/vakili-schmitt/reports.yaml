contamination: {report: "contamination_curves:report", facts: [nu], quality: bias, draws: true}
residuals: {report: "row_residuals:report", residuals: true, draws: true}
