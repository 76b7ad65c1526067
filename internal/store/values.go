package store

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
	"unicode"
)

// maxName is the most characters kept of a name or a label.
const maxName = 200

// newID returns 80 random bits as text. An id grants nothing by itself.
func newID() string { return strings.ToLower(rand.Text()[:16]) }

// Hash returns what is stored in place of a secret.
func Hash(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// cleanName returns text as one short line, or fallback if nothing is left of it.
func cleanName(text, fallback string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	name := []rune(strings.Join(words, " "))
	if len(name) == 0 {
		return fallback
	}
	return string(name[:min(len(name), maxName)])
}

// now returns the time as precisely as it is stored.
func now() time.Time { return time.Now().UTC().Truncate(time.Microsecond) }

// timeIn scans a column of microseconds.
type timeIn struct{ to *time.Time }

func (t timeIn) Scan(value any) error {
	micros, ok := value.(int64)
	if !ok {
		return fmt.Errorf("a stored time is a %T", value)
	}
	*t.to = time.UnixMicro(micros).UTC()
	return nil
}

// jsonIn scans a column of JSON text. NULL leaves the target as it is.
type jsonIn struct{ to any }

func (j jsonIn) Scan(value any) error {
	if text, ok := value.(string); ok {
		return json.Unmarshal([]byte(text), j.to)
	}
	if value != nil {
		return fmt.Errorf("stored JSON is a %T", value)
	}
	return nil
}

// text returns v as JSON, for a statement of the transaction.
func (t *txn) text(v any) string {
	data, err := json.Marshal(v)
	if t.err == nil {
		t.err = err
	}
	return string(data)
}

// A compressor's tables take a megabyte, far more than most edits.
var compressors = sync.Pool{New: func() any {
	w, _ := gzip.NewWriterLevel(io.Discard, gzip.BestSpeed)
	return w
}}

// pack returns v as gzipped JSON.
func pack(v any) ([]byte, error) {
	var packed bytes.Buffer
	w := compressors.Get().(*gzip.Writer)
	defer compressors.Put(w)
	w.Reset(&packed)
	if err := json.NewEncoder(w).Encode(v); err != nil {
		return nil, err
	}
	err := w.Close()
	return packed.Bytes(), err
}

func unpack[T any](packed []byte) (*T, error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	// Reading to the end checks the checksum.
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	v := new(T)
	return v, json.Unmarshal(data, v)
}
