"""The print station: the number register and the job queue, in one SQLite file, and the printers' workers."""
