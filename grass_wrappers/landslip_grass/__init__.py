"""What every Landslip addon does: exports its maps, runs its executable and imports the results."""
