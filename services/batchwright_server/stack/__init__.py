"""Everything on one machine: the supervisor behind `batchwright serve`."""
