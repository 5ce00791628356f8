"""The run store's tables, at the current version of its format."""

STORE_VERSION = 4
APPLICATION_ID = int.from_bytes(b"hpft")

DATASETS = """(
    key TEXT PRIMARY KEY, name TEXT NOT NULL, task TEXT NOT NULL, rows INTEGER NOT NULL,
    columns INTEGER NOT NULL, inliers INTEGER, bnd1 REAL, bnd2 REAL, zero REAL NOT NULL,
    facts TEXT NOT NULL, parameters TEXT NOT NULL DEFAULT '{}', fold INTEGER, whole TEXT,
    checksum TEXT, code TEXT, failure TEXT, traceback TEXT
)"""
SCORES = """(
    fit TEXT NOT NULL REFERENCES fits, metric TEXT NOT NULL, value, note TEXT,
    PRIMARY KEY (fit, metric)
) WITHOUT ROWID"""
READS = """(
    plug_in TEXT NOT NULL, version TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL,
    UNIQUE (version, name)
)"""
# The bulky columns come last, so that reading the others does not page through them.
CREATION = (
    f"CREATE TABLE datasets {DATASETS}",
    """CREATE TABLE fits (
        key TEXT PRIMARY KEY, dataset TEXT NOT NULL REFERENCES datasets, method TEXT NOT NULL,
        options TEXT NOT NULL, uses_truth TEXT NOT NULL, seed INTEGER NOT NULL,
        time_limit REAL NOT NULL, code TEXT NOT NULL, environment TEXT NOT NULL,
        finished TEXT NOT NULL, outcome TEXT NOT NULL, reason TEXT, seconds REAL,
        peak_memory INTEGER, status TEXT, objective REAL, lower_bound REAL, scores TEXT NOT NULL,
        intercept REAL, coef TEXT, outliers TEXT, details TEXT
    )""",
    f"CREATE TABLE scores {SCORES}",
    f"CREATE TABLE reads {READS}",
    "CREATE TABLE experiments (name TEXT PRIMARY KEY, plan TEXT NOT NULL)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {STORE_VERSION}",
)
