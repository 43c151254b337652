"""The database's format. Step n takes format n to n + 1; a released step is never edited.

identity        one row: which station this is, and how far its own events have come
log             the register's events, each whole in `line`; the other columns are for searching
number_index    an index of the log, a row a number; it can always be derived again
number_search   the full-text index of that table
incident        one row: what this register is called, and when it was begun
jobs, labels    the queue: each job, and the state of each of its pages
job_contents    a job's marks and layout, from which its pages are drawn
job_numbers     which of the log's labels are on which page of which job
custody         the labels that a printer has been given, and may still hold
events          changes of state in the queue, for /v1/events; these are not the register's events
requests        the answer given under each idempotency key
tokens          the server's tokens, as hashes
source_records  each version of each record that a source has brought, and what was done with it
source_lists    the last lists that each source brought
source_notices  the notices of each source that a person has been asked to look at, as hashes
backup_files    only in a backup: the settings and the files that printing needs
"""

APPLICATION_ID = 0x4D524B53  # "MRKS"

MIGRATIONS: list[str] = [
    """
    CREATE TABLE numbers (
        series TEXT NOT NULL, country TEXT NOT NULL, serial INTEGER NOT NULL, scene TEXT NOT NULL,
        digits INTEGER NOT NULL, source TEXT NOT NULL, origin TEXT NOT NULL, at TEXT NOT NULL, void TEXT,
        PRIMARY KEY (series, country, serial, scene)
    ) WITHOUT ROWID;
    CREATE TABLE history (
        id INTEGER PRIMARY KEY, at TEXT NOT NULL, event TEXT NOT NULL, number TEXT NOT NULL,
        series TEXT NOT NULL, country TEXT NOT NULL, serial INTEGER NOT NULL, scene TEXT NOT NULL, suffix TEXT NOT NULL,
        who TEXT NOT NULL, reason TEXT, template TEXT, job INTEGER, label INTEGER
    );
    CREATE INDEX history_by_number ON history (series, country, serial);
    CREATE INDEX history_by_label ON history (job, label) WHERE job IS NOT NULL;
    CREATE TABLE jobs (
        id INTEGER PRIMARY KEY AUTOINCREMENT, printer TEXT NOT NULL, state TEXT NOT NULL, reason TEXT, detail TEXT,
        total INTEGER NOT NULL, who TEXT NOT NULL, reprint TEXT, created TEXT NOT NULL, updated TEXT NOT NULL
    );
    CREATE INDEX jobs_by_state ON jobs (state, printer, id);
    CREATE INDEX jobs_waiting ON jobs (id) WHERE state IN ('queued', 'printing', 'blocked');
    CREATE INDEX jobs_by_printer ON jobs (printer, id);
    CREATE TABLE job_contents (job INTEGER PRIMARY KEY REFERENCES jobs, marks TEXT NOT NULL, layout TEXT NOT NULL);
    CREATE TABLE labels (
        job INTEGER NOT NULL REFERENCES jobs, position INTEGER NOT NULL, name TEXT NOT NULL,
        state TEXT NOT NULL, reason TEXT,
        PRIMARY KEY (job, position)
    ) WITHOUT ROWID;
    CREATE INDEX labels_by_state ON labels (state, job, position);
    CREATE TABLE events (id INTEGER PRIMARY KEY AUTOINCREMENT, kind TEXT NOT NULL, data TEXT NOT NULL);
    CREATE TABLE requests (
        who TEXT NOT NULL, key TEXT NOT NULL, digest TEXT NOT NULL, result TEXT NOT NULL, PRIMARY KEY (who, key)
    );
    CREATE TABLE tokens (
        name TEXT PRIMARY KEY, hash TEXT NOT NULL UNIQUE, role TEXT NOT NULL, created TEXT NOT NULL, revoked TEXT
    );
    """,
    # register/upgrade.py turns the two renamed tables into the log, and drops them.
    """
    ALTER TABLE numbers RENAME TO numbers_1;
    ALTER TABLE history RENAME TO history_1;
    CREATE TABLE identity (
        station TEXT NOT NULL, sequence INTEGER NOT NULL, last TEXT NOT NULL, hold TEXT, witnessed INTEGER NOT NULL,
        used TEXT NOT NULL, lost TEXT NOT NULL, backed_up TEXT
    );
    CREATE TABLE log (
        position INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, station TEXT NOT NULL,
        sequence INTEGER NOT NULL, previous TEXT NOT NULL, kind TEXT NOT NULL,
        series TEXT NOT NULL, country TEXT NOT NULL, serial INTEGER NOT NULL, line TEXT NOT NULL
    );
    CREATE INDEX log_by_serial ON log (series, country, serial);
    CREATE TABLE numbers (
        series TEXT NOT NULL, country TEXT NOT NULL, serial INTEGER NOT NULL, scene TEXT NOT NULL,
        digits INTEGER NOT NULL, source TEXT NOT NULL, issuer TEXT, void INTEGER NOT NULL, clash INTEGER NOT NULL,
        PRIMARY KEY (series, country, serial, scene)
    ) WITHOUT ROWID;
    CREATE INDEX numbers_in_clash ON numbers (clash) WHERE clash;
    CREATE TABLE job_numbers (
        job INTEGER NOT NULL REFERENCES jobs, position INTEGER NOT NULL, label TEXT NOT NULL, number TEXT NOT NULL,
        inherited INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (job, position, label)
    ) WITHOUT ROWID;
    CREATE INDEX job_numbers_by_label ON job_numbers (label);
    CREATE TABLE custody (
        job INTEGER NOT NULL REFERENCES jobs, position INTEGER NOT NULL, address TEXT NOT NULL, printer TEXT NOT NULL,
        receipt TEXT NOT NULL, recall TEXT, lost INTEGER NOT NULL DEFAULT 0,
        UNIQUE (job, position)
    );
    CREATE TABLE backup_files (name TEXT PRIMARY KEY, data BLOB NOT NULL);
    """,
    # opening.py fills the new tables.
    """
    DROP TABLE numbers;
    CREATE TABLE number_index (
        id INTEGER PRIMARY KEY,
        series TEXT NOT NULL, country TEXT NOT NULL, serial INTEGER NOT NULL, scene TEXT NOT NULL,
        digits INTEGER NOT NULL, source TEXT NOT NULL, issuer TEXT, void INTEGER NOT NULL, clash INTEGER NOT NULL,
        state TEXT NOT NULL, station TEXT NOT NULL, operator TEXT NOT NULL,
        words TEXT NOT NULL, locations TEXT NOT NULL, other_numbers TEXT NOT NULL,
        UNIQUE (series, country, serial, scene)
    );
    CREATE INDEX number_index_in_clash ON number_index (clash) WHERE clash;
    CREATE INDEX number_index_by_state ON number_index (state, series, country, scene);
    CREATE VIRTUAL TABLE number_search USING fts5(
        words, locations, other_numbers,
        content = number_index, content_rowid = id, columnsize = 0, tokenize = 'trigram case_sensitive 1'
    );
    CREATE TABLE incident (
        name TEXT NOT NULL, former_names TEXT NOT NULL, same_as TEXT NOT NULL, begun TEXT, numbering TEXT NOT NULL
    );
    INSERT INTO incident VALUES ('', '[]', '[]', NULL, '{}');
    ALTER TABLE identity ADD COLUMN issued TEXT NOT NULL DEFAULT '[]';
    ALTER TABLE identity ADD COLUMN clock TEXT NOT NULL DEFAULT '';
    ALTER TABLE identity ADD COLUMN closed INTEGER NOT NULL DEFAULT 0;
    """,
    """
    CREATE TABLE source_records (
        id INTEGER PRIMARY KEY, source TEXT NOT NULL, key TEXT NOT NULL, facts TEXT NOT NULL, state TEXT NOT NULL,
        action TEXT NOT NULL, key_column TEXT NOT NULL, name TEXT, job INTEGER, time TEXT NOT NULL,
        UNIQUE (source, key, facts)
    );
    CREATE INDEX source_records_changed ON source_records (source, id) WHERE state = 'changed';
    CREATE TABLE source_lists (
        id INTEGER PRIMARY KEY AUTOINCREMENT, source TEXT NOT NULL, needs_look INTEGER NOT NULL, summary TEXT NOT NULL
    );
    CREATE TABLE source_notices (source TEXT NOT NULL, digest TEXT NOT NULL, PRIMARY KEY (source, digest));
    """,
]
FORMAT = len(MIGRATIONS)
