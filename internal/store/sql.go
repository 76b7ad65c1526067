package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"wardrop/internal/fault"
)

// querier is a pool of connections, or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

type scanner interface{ Scan(dest ...any) error }

// all returns every row of a query, never as a nil slice.
func all[T any](ctx context.Context, q querier, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	list := []T{}
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	return list, rows.Err()
}

func scanOne[T any](row scanner) (value T, err error) {
	err = row.Scan(&value)
	return value, err
}

// txn is a transaction that remembers its first error, after which it does
// nothing and is rolled back.
type txn struct {
	ctx context.Context
	tx  *sql.Tx
	err error
}

// exec returns the number of rows changed.
func (t *txn) exec(query string, args ...any) (changed int64) {
	if t.err != nil {
		return 0
	}
	var result sql.Result
	if result, t.err = t.tx.ExecContext(t.ctx, query, args...); t.err == nil {
		changed, t.err = result.RowsAffected()
	}
	return changed
}

// number returns the one integer that a query gives.
func (t *txn) number(query string, args ...any) (n int) {
	if t.err == nil {
		t.err = t.tx.QueryRowContext(t.ctx, query, args...).Scan(&n)
	}
	return n
}

// lockProject makes other transactions that write to the project wait for this one.
func (t *txn) lockProject(id string) {
	if t.exec("UPDATE projects SET step = step WHERE id = $1", id) == 0 && t.err == nil {
		t.err = notFound("project")
	}
}

// write runs do in a transaction, which is on the disk if it returns nil.
func (s *Store) write(ctx context.Context, do func(*txn) error) error {
	if err := s.jot(ctx, do); err != nil || s.pool != nil {
		return err
	}
	// This is the one sync that synchronous=FULL would add to a commit. Made
	// here, it does not keep every other writer waiting for the disk in turn.
	log, err := os.OpenFile(s.logPath, os.O_RDWR, 0)
	if err == nil {
		err = errors.Join(log.Sync(), log.Close())
	}
	if err != nil {
		return fmt.Errorf("%w: %w", fault.New(fault.Unavailable, "perhaps not saved: the server's disk did not confirm it"), err)
	}
	return nil
}

// jot runs do in a transaction that outlasts a kill, but on SQLite perhaps not a
// power cut. That is enough for the bookkeeping of runs, which are done again.
// Once begun it is not cancelled, since SQLite would lose its one writer to that.
func (s *Store) jot(ctx context.Context, do func(*txn) error) error {
	ctx = context.WithoutCancel(ctx)
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return explainWrite(err)
	}
	defer tx.Rollback() //nolint:errcheck // it does nothing after a commit
	t := &txn{ctx: ctx, tx: tx}
	err = do(t)
	if t.err != nil {
		err = t.err
	}
	if err == nil {
		err = tx.Commit()
	}
	return explainWrite(err)
}

// change runs one statement, and returns the number of rows that it changed.
func (s *Store) change(ctx context.Context, query string, args ...any) (changed int64, err error) {
	err = s.write(ctx, func(t *txn) error {
		changed = t.exec(query, args...)
		return nil
	})
	return changed, err
}

// read runs do on one consistent view of the data.
func (s *Store) read(ctx context.Context, do func(*sql.Tx) error) error {
	options := &sql.TxOptions{ReadOnly: true}
	if s.pool != nil {
		options.Isolation = sql.LevelRepeatableRead
	}
	tx, err := s.reader.BeginTx(ctx, options)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it wrote nothing
	return do(tx)
}

// explainWrite gives a full or failing disk a message that is fit for users.
func explainWrite(err error) error {
	full := false
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		primary := e.Code() & 0xff
		full = primary == sqlite3.SQLITE_FULL || primary == sqlite3.SQLITE_IOERR
	} else if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		full = e.Code == "53100" || strings.HasPrefix(e.Code, "58") // disk_full; I/O errors
	}
	if !full {
		return err
	}
	return fmt.Errorf("%w: %w", fault.New(fault.Unavailable, "not saved: the server's disk is full, or cannot be written to"), err)
}

// notFound does not tell what is absent from what is someone else's.
func notFound(what string) error {
	return fault.New(fault.NotFound, "there is no such %s, or it is not shared with you", what)
}

func orNotFound(err error, what string) error {
	if errors.Is(err, sql.ErrNoRows) {
		return notFound(what)
	}
	return err
}
