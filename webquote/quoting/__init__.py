"""The one way to a quote, and the figures that every page takes from one."""
