"""Runs of detectors: their scope, their record and their schedules."""
