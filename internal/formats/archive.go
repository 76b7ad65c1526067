package formats

import (
	"archive/zip"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"path"
	"slices"
	"strings"

	"wardrop/internal/fault"
)

// openPacked opens a zip, a workbook, or a gzip or bzip2 file. Nothing is
// written to disk, and nothing is held before its size is known to be allowed.
func (b *builder) openPacked(f File, depth int) (packed bool, err error) {
	var open func(File, int) error
	switch {
	case isZip(f.Data):
		open = b.openZip
	case isStream(f.Data):
		open = b.openStream
	default:
		return false, nil
	}
	if depth == MaxZipDepth {
		return true, errTooMany(f.Name, MaxZipDepth, "archives one inside another")
	}
	return true, open(f, depth+1)
}

func (b *builder) openZip(f File, depth int) error {
	archive, err := zip.NewReader(bytes.NewReader(f.Data), int64(len(f.Data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return errDamaged(f.Name, err)
	}
	entries := slices.DeleteFunc(slices.Clone(archive.File), func(e *zip.File) bool {
		return strings.HasSuffix(e.Name, "/") || isClutter(path.Base(e.Name)) || strings.HasPrefix(e.Name, "__MACOSX/")
	})
	if b.unpackedFiles += len(entries); b.unpackedFiles > MaxFiles {
		return errTooMany(f.Name, MaxFiles, "files")
	}
	// The zip reader fails on an entry that is larger than it declares.
	for _, e := range entries {
		if err := b.reserve(f.Name, e.UncompressedSize64); err != nil {
			return err
		}
		if e.Flags&1 != 0 {
			return fault.Invalidf("%s is protected by a password; unzip it first", f.Name)
		}
	}
	if slices.ContainsFunc(entries, func(e *zip.File) bool { return e.Name == workbookPath }) {
		return b.openWorkbook(f.Name, entries)
	}
	if len(entries) == 0 {
		b.skip(b.describe(f.Name, "zip", "line"), "it is empty")
	}
	for _, e := range entries {
		inner := File{Name: f.Name + "/" + strings.ToValidUTF8(strings.ReplaceAll(e.Name, `\`, "/"), "?")}
		if unreadable(inner.Name) == "" {
			if inner.Data, err = readEntry(e); err != nil {
				return errDamaged(inner.Name, err)
			}
		}
		if err := b.openFile(inner, depth); err != nil {
			return err
		}
	}
	return nil
}

func readEntry(e *zip.File) ([]byte, error) {
	r, err := e.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	buf := bytes.NewBuffer(make([]byte, 0, e.UncompressedSize64+bytes.MinRead))
	_, err = buf.ReadFrom(r)
	return buf.Bytes(), err
}

// openStream unpacks twice, since a stream tells its size only by ending.
func (b *builder) openStream(f File, depth int) error {
	unpack := func(w io.Writer) (int64, error) {
		r := bzip2.NewReader(bytes.NewReader(f.Data))
		if f.Data[0] != 'B' {
			var err error
			if r, err = gzip.NewReader(bytes.NewReader(f.Data)); err != nil {
				return 0, err
			}
		}
		return io.Copy(w, io.LimitReader(r, int64(MaxBytes-b.unpackedBytes)+1))
	}
	size, err := unpack(io.Discard)
	if err != nil {
		return errDamaged(f.Name, err)
	}
	if err := b.reserve(f.Name, uint64(size)); err != nil {
		return err
	}
	buf := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := unpack(buf); err != nil {
		return errDamaged(f.Name, err)
	}
	return b.openFile(File{Name: strings.TrimSuffix(strings.TrimSuffix(f.Name, ".gz"), ".bz2"), Data: buf.Bytes()}, depth)
}

func (b *builder) reserve(name string, size uint64) error {
	if size > MaxBytes-b.unpackedBytes {
		return fault.New(fault.TooLarge, "%s unzips to more than %d MiB, which is the limit", name, MaxBytes>>20)
	}
	b.unpackedBytes += size
	return nil
}

func errDamaged(name string, cause error) error {
	return fault.Invalidf("%s is damaged or cut short (%v)", name, cause)
}

// Weight returns about how many bytes reading the files will go through, without unpacking them.
func Weight(files []File) int {
	total := 0
	for _, f := range files {
		size := uint64(len(f.Data))
		if archive, _ := zip.NewReader(bytes.NewReader(f.Data), int64(size)); archive != nil && isZip(f.Data) && len(archive.File) <= MaxFiles {
			for _, e := range archive.File {
				if size += min(e.UncompressedSize64, MaxBytes); size < MaxBytes && isPackedAgain(e) {
					size = MaxBytes
				}
			}
		} else if isZip(f.Data) || isStream(f.Data) {
			size = MaxBytes
		}
		total += int(min(size, MaxBytes))
	}
	return total
}

func isPackedAgain(e *zip.File) bool {
	r, err := e.Open()
	if err != nil {
		return false
	}
	defer r.Close()
	head, _ := io.ReadAll(io.LimitReader(r, 16)) // reading the file reports any damage
	return isZip(head) || isStream(head)
}

func isZip(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06"))
}

// isStream tells gzip and bzip2.
func isStream(data []byte) bool {
	return bytes.HasPrefix(data, []byte("\x1f\x8b\x08")) || len(data) > 10 && string(data[:3]) == "BZh" && string(data[4:10]) == "1AY&SY"
}
