package main

import (
	"bufio"
	"io"
	"time"
)

// batchWriter passes each result on at once, unless they come so fast that the
// writes would slow them.
type batchWriter struct {
	buffer *bufio.Writer
	last   time.Time
}

func newBatchWriter(w io.Writer) *batchWriter {
	return &batchWriter{buffer: bufio.NewWriterSize(w, 1<<16)}
}

func (b *batchWriter) Write(result []byte) (int, error) {
	const quick = 2 * time.Millisecond
	n, err := b.buffer.Write(result)
	if err == nil && time.Since(b.last) > quick {
		err = b.Flush()
	}
	b.last = time.Now()
	return n, err
}

func (b *batchWriter) Flush() error { return b.buffer.Flush() }
