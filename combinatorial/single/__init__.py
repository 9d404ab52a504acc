"""The one-machine no-idle problems of Chrétienne's survey."""
