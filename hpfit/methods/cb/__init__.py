"""The predictor-corrector of Brooks and Chinneck (2023), and its search for abrupt changes."""
