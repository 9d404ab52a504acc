"""Unit jobs with time windows on parallel no-idle machines."""
