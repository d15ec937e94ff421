// Package journal keeps the results of model runs in a file that survives a crash.
//
// The file is text. Its first line is "pfail journal 1 IDENTITY". Each other line
// is "CRC x... = y...", or "CRC x... !" for a run that failed, where CRC is the
// CRC-32 of the rest in hexadecimal. Numbers are written so as to read back exactly.
package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pfail/pfail/internal/engine/invalid"
)

const (
	signature = "pfail journal "
	version   = "1"
	// A record is safe from the death of the process at once. To be safe from a
	// power cut it needs a sync, which quick runs share.
	syncInterval = 100 * time.Millisecond
)

// Key identifies a point.
type Key [16]byte

// KeyOf returns the key of the exact values x.
func KeyOf(x []float64) Key {
	bits := make([]byte, 0, 256)
	for _, value := range x {
		bits = binary.LittleEndian.AppendUint64(bits, math.Float64bits(value))
	}
	sum := sha256.Sum256(bits)
	return Key(sum[:16])
}

// Journal is safe for concurrent use. No other process can open it meanwhile.
type Journal struct {
	mutex   sync.Mutex
	file    *os.File
	size    int64 // up to the end of the last whole record
	known   map[Key][]float64
	pending *time.Timer // the sync that is due, if any
	syncErr error
}

// Open reads the journal at path, or starts one. The identity stands for all that
// the results depend on but the point, and must be that of the file.
func Open(path, identity string) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, invalid.Input("journal", err)
	}
	j := &Journal{file: file, known: map[Key][]float64{}}
	if err = Lock(file); err == nil {
		err = j.load(signature + version + " " + strconv.Quote(identity) + "\n")
	}
	if err != nil {
		_ = Release(file)
		return nil, invalid.Input(path, err)
	}
	return j, nil
}

func (j *Journal) load(header string) error {
	reader := bufio.NewReaderSize(j.file, 1<<16)
	first, err := reader.ReadString('\n')
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case first == header:
		j.size = int64(len(first))
		return j.replay(reader)
	case strings.HasPrefix(header, first): // new, or torn as it was started
		if err := cmp.Or(j.write([]byte(header)), j.file.Sync()); err != nil {
			return err
		}
		syncFolder(filepath.Dir(j.file.Name()))
		return nil
	case strings.HasPrefix(first, signature+version+" "):
		return errors.New("this journal belongs to another model, or another version of it; choose a new file")
	case strings.HasPrefix(first, signature):
		return errors.New("this journal has a newer format; install a newer pfail")
	}
	return errors.New("this file is not a journal; choose another name")
}

// syncFolder makes a new file's name durable, on systems that can.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}

// replay passes over damaged records, whose runs are then made again.
func (j *Journal) replay(reader *bufio.Reader) error {
	for {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			return j.file.Truncate(j.size)
		}
		if err != nil {
			return err
		}
		j.size += int64(len(line))
		if x, y, ok := parse(line[:len(line)-1]); ok {
			j.known[KeyOf(x)] = y
		}
	}
}

func parse(line []byte) (x, y []float64, ok bool) {
	checksum, body, _ := bytes.Cut(line, []byte(" "))
	if sum, err := strconv.ParseUint(string(checksum), 16, 32); err != nil || uint32(sum) != crc32.ChecksumIEEE(body) {
		return nil, nil, false
	}
	side := &x
	for field := range bytes.FieldsSeq(body) {
		switch string(field) {
		case "!":
			return x, nil, true
		case "=":
			side = &y
		default:
			value, err := strconv.ParseFloat(string(field), 64)
			if err != nil {
				return nil, nil, false
			}
			*side = append(*side, value)
		}
	}
	return x, y, len(y) > 0
}

// Lookup returns the results at a point: nil if its run failed.
func (j *Journal) Lookup(key Key) (y []float64, found bool) {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	y, found = j.known[key]
	return y, found
}

// Append records the results y at x, or a failed run if y is nil. It keeps y.
func (j *Journal) Append(x, y []float64) error {
	body := append(AppendNumbers(nil, x), " !"...)
	if y != nil {
		body = AppendNumbers(append(body[:len(body)-1], "= "...), y)
	}
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if err := cmp.Or(j.syncErr, j.write(fmt.Appendf(nil, "%08x %s\n", crc32.ChecksumIEEE(body), body))); err != nil {
		return fmt.Errorf("cannot add to the journal, though what it holds is safe: %w", err)
	}
	j.known[KeyOf(x)] = y
	if j.pending == nil {
		j.pending = time.AfterFunc(syncInterval, j.sync)
	}
	return nil
}

// AppendNumbers appends the values, between spaces, in a form that reads back exactly.
func AppendNumbers(text []byte, values []float64) []byte {
	for i, value := range values {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendFloat(text, value, 'g', -1, 64)
	}
	return text
}

// write goes to a fixed place, so that a record overwrites one torn by a full disk.
func (j *Journal) write(line []byte) error {
	if _, err := j.file.WriteAt(line, j.size); err != nil {
		return err
	}
	j.size += int64(len(line))
	return nil
}

func (j *Journal) sync() {
	j.mutex.Lock()
	j.pending = nil
	j.mutex.Unlock()
	if err := j.file.Sync(); err != nil && !errors.Is(err, os.ErrClosed) {
		j.mutex.Lock()
		j.syncErr = err
		j.mutex.Unlock()
	}
}

// Close syncs the journal and frees it for other processes.
func (j *Journal) Close() error {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.pending != nil {
		j.pending.Stop()
	}
	return cmp.Or(j.syncErr, j.file.Sync(), Release(j.file))
}

var errInUse = errors.New("is in use by another analysis; wait for it to end, or work in another place")
