"""Judges detectors against labelled payments."""
