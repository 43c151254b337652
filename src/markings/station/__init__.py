"""The print station: the register of numbers and the queue of jobs, in one SQLite file, and the printers' workers.

Front ends see three modules: `door`, which has the one `Station`; `requests`, which is what they can ask of it; and
`results`, which is what it answers. The import rules keep them from the rest.
"""
