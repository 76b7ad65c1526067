// Package store keeps projects, their history, runs and access rights, in one
// SQLite file or in PostgreSQL. The same SQL serves both.
//
// Whatever is found by id is found for a workspace, with the access that the
// caller needs. Other methods take what such a look-up returned.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"
	_ "modernc.org/sqlite" // registers the driver

	"wardrop/internal/memo"
)

// FileName is the SQLite file's name within the data folder.
const FileName = "wardrop.db"

const (
	// connections bounds the readers of SQLite, and is the least pool of PostgreSQL.
	connections = 8
	// migrationLock is an arbitrary key among PostgreSQL's advisory locks.
	migrationLock = 0x77617264
)

//go:embed migrations/*.sql
var migrations embed.FS

// Store is safe for concurrent use, and by several processes on one database.
type Store struct {
	// Location says where the data is, without any password.
	Location string

	// SQLite has one writer at a time, so writers queue for a single connection
	// while readers use others. On PostgreSQL the two are the same.
	reader, writer *sql.DB
	// pool is nil on SQLite.
	pool *pgxpool.Pool
	// logPath is that of SQLite's write-ahead log.
	logPath string
	// now is SQL for the database's clock, which all workers share.
	now string
	log *slog.Logger

	networks   *memo.Cache[string, loaded]
	compacting sync.Map
	background sync.WaitGroup
}

// Open connects to the PostgreSQL database at databaseURL or, if that is empty,
// opens the SQLite file in dataDir. It brings the tables up to date.
func Open(ctx context.Context, dataDir, databaseURL string, log *slog.Logger) (*Store, error) {
	s := &Store{log: log, networks: memo.New[string, loaded](cachedBytes)}
	var err error
	if databaseURL == "" {
		err = s.openSQLite(ctx, dataDir)
	} else {
		err = s.openPostgres(ctx, databaseURL)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// sqliteFile returns the path of a data folder's file, and its name for the driver.
func sqliteFile(dir string) (path, dsn string, err error) {
	path, err = filepath.Abs(filepath.Join(dir, FileName))
	file := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return path, file.String() + "?_pragma=busy_timeout(10000)", err
}

func (s *Store) openSQLite(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("cannot make the data folder: %w", err)
	}
	path, dsn, err := sqliteFile(dir)
	if err != nil {
		return err
	}
	s.Location = path
	// A commit reaches the log, but not yet the disk: see write.
	s.writer, err = sql.Open("sqlite", dsn+"&_txlock=immediate&_pragma=journal_mode(WAL)&_pragma=synchronous(NORMAL)"+
		"&_pragma=foreign_keys(1)&_pragma=journal_size_limit(67108864)")
	if err != nil {
		return err
	}
	s.writer.SetMaxOpenConns(1)
	if s.reader, err = sql.Open("sqlite", dsn+"&_pragma=query_only(1)"); err != nil {
		return err
	}
	s.reader.SetMaxOpenConns(connections)
	s.reader.SetMaxIdleConns(connections)
	s.now = "CAST(unixepoch('subsec') * 1000000 AS BIGINT)"
	if err := migrate(ctx, s, goose.DialectSQLite3, riversqlite.New(s.writer)); err != nil {
		return fmt.Errorf("cannot open %s: %w", path, err)
	}
	// SQLite keeps its log beside the file itself, not beside a link to it.
	if path, err = filepath.EvalSymlinks(path); err == nil {
		s.logPath = path + "-wal"
	}
	return err
}

func (s *Store) openPostgres(ctx context.Context, databaseURL string) error {
	if !strings.HasPrefix(databaseURL, "postgres://") && !strings.HasPrefix(databaseURL, "postgresql://") {
		return errors.New("the database's address must start with postgres://")
	}
	config, err := pgxpool.ParseConfig(databaseURL)
	if err != nil {
		return err
	}
	s.Location = fmt.Sprintf("postgres://%s:%d/%s", config.ConnConfig.Host, config.ConnConfig.Port, config.ConnConfig.Database)
	config.MaxConns = max(config.MaxConns, connections)
	if s.pool, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), config); err != nil {
		return err
	}
	s.writer = stdlib.OpenDBFromPool(s.pool)
	s.reader = s.writer
	s.now = "CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)"

	// Processes that start together take turns to migrate. Closing the
	// connection releases the lock.
	pooled, err := s.pool.Acquire(ctx)
	if err != nil {
		return fmt.Errorf("cannot reach the database: %w", err)
	}
	lock := pooled.Hijack()
	defer lock.Close(context.WithoutCancel(ctx))
	if _, err := lock.Exec(ctx, "SELECT pg_advisory_lock($1)", migrationLock); err != nil {
		return err
	}
	return migrate(ctx, s, goose.DialectPostgres, riverpgxv5.New(s.pool))
}

func migrate[Tx any](ctx context.Context, s *Store, dialect goose.Dialect, driver riverdriver.Driver[Tx]) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, s.writer, files)
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if found > known {
		return fmt.Errorf("the data is in format %d, from a newer Wardrop; this one knows formats up to %d", found, known)
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	queue, err := rivermigrate.New(driver, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	_, err = queue.Migrate(ctx, rivermigrate.DirectionUp, nil)
	return err
}

// Handles returns the connections that the queue shares: a pool on PostgreSQL,
// and otherwise nil and SQLite's writer.
func (s *Store) Handles() (*pgxpool.Pool, *sql.DB) { return s.pool, s.writer }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error {
	var found bool
	return s.reader.QueryRowContext(ctx, "SELECT EXISTS (SELECT 1 FROM projects)").Scan(&found)
}

// Close waits for work in the background, and closes the connections.
func (s *Store) Close() error {
	s.background.Wait()
	var errs []error
	for _, db := range []*sql.DB{s.reader, s.writer} {
		if db != nil {
			errs = append(errs, db.Close())
		}
	}
	if s.pool != nil {
		s.pool.Close()
	}
	return errors.Join(errs...)
}
