-- One text serves SQLite and PostgreSQL. Times are microseconds since 1970.
-- A BYTEA column holds gzipped JSON. A workspace is the hash of a browser's
-- cookie, or "desk", and has no table of its own.

-- +goose Up

-- A scenario is a project with a parent. The revision counts every change, undo
-- included. The version names the network's content: it is the revision that
-- first made it, so an undo brings an earlier version back.
CREATE TABLE projects (
    id TEXT PRIMARY KEY,
    workspace TEXT NOT NULL,
    root_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    parent_id TEXT,
    name TEXT NOT NULL,
    revision BIGINT NOT NULL,
    version BIGINT NOT NULL,
    -- The network is the snapshot of base_version, and the changes since base_revision.
    base_revision BIGINT NOT NULL,
    base_version BIGINT NOT NULL,
    -- How many steps of the history are in force.
    step BIGINT NOT NULL,
    nodes BIGINT NOT NULL,
    links BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX projects_workspace ON projects (workspace);
CREATE INDEX projects_root ON projects (root_id);

CREATE TABLE snapshots (
    project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    network BYTEA NOT NULL,
    PRIMARY KEY (project_id, version)
);

CREATE TABLE changes (
    project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    revision BIGINT NOT NULL,
    edit BYTEA NOT NULL,
    PRIMARY KEY (project_id, revision)
);

CREATE TABLE history (
    project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    step BIGINT NOT NULL,
    label TEXT NOT NULL,
    version_before BIGINT NOT NULL,
    version_after BIGINT NOT NULL,
    edit BYTEA NOT NULL,
    inverse BYTEA NOT NULL,
    PRIMARY KEY (project_id, step)
);

CREATE TABLE sweeps (
    id TEXT PRIMARY KEY,
    project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    request TEXT NOT NULL,
    option_key TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX sweeps_project ON sweeps (project_id);

CREATE TABLE runs (
    id TEXT PRIMARY KEY,
    project_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    -- Who asked, and whose limit it counts toward.
    workspace TEXT NOT NULL,
    sweep_id TEXT REFERENCES sweeps (id) ON DELETE CASCADE,
    sweep_value DOUBLE PRECISION,
    state TEXT NOT NULL,
    created_at BIGINT NOT NULL,

    time_limit BIGINT NOT NULL DEFAULT 0,
    priority BIGINT NOT NULL DEFAULT 1,
    is_long BOOLEAN NOT NULL DEFAULT FALSE,
    job_id BIGINT,
    -- Only the worker that holds the latest attempt may write to the run.
    attempt BIGINT NOT NULL DEFAULT 0,
    -- How many workers died holding it.
    deaths BIGINT NOT NULL DEFAULT 0,
    worker TEXT NOT NULL DEFAULT '',
    -- When it was last queued or heard from, by the database's clock.
    seen_at BIGINT NOT NULL DEFAULT 0,
    stop_asked BOOLEAN NOT NULL DEFAULT FALSE,

    request TEXT NOT NULL,
    error TEXT,
    progress TEXT,
    summary TEXT,
    trace TEXT
);
CREATE INDEX runs_project ON runs (project_id, version);
CREATE INDEX runs_sweep ON runs (sweep_id);
CREATE INDEX runs_active ON runs (workspace) WHERE state IN ('queued', 'running');

CREATE TABLE results (
    run_id TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    result BYTEA NOT NULL
);

CREATE TABLE shares (
    id TEXT PRIMARY KEY,
    root_id TEXT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    secret TEXT NOT NULL UNIQUE,
    access TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX shares_root ON shares (root_id);

-- The workspaces that have opened a share's link.
CREATE TABLE guests (
    workspace TEXT NOT NULL,
    share_id TEXT NOT NULL REFERENCES shares (id) ON DELETE CASCADE,
    PRIMARY KEY (workspace, share_id)
);
CREATE INDEX guests_share ON guests (share_id);

CREATE TABLE tokens (
    id TEXT PRIMARY KEY,
    workspace TEXT NOT NULL,
    secret_hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX tokens_workspace ON tokens (workspace);
