"""Find, mend and join what digitising left wrong."""
