"""From a problem to a schedule: the model, the strategies, diagnosis and the audit."""
