"""The learned score. XGBoost, scikit-learn and torch are imported only where they are used."""
