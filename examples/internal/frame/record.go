package frame

import (
	_ "embed" // for the stored record
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pfail/pfail/internal/numeric/random"
)

// Step is the time between the points of a Record, in seconds.
const Step = 0.02

// The ground motion is one second of low-pass white noise.
const (
	points   = 51
	spectrum = 0.0141 // two-sided power spectral density
	cutoff   = 35.5   // rad/s
	terms    = 128
)

// Record is the ground's acceleration at every Step, linear in between.
type Record []float64

//go:embed ground_motion.csv
var stored string

// Stored returns the record of the reference problem. It is synthetic: the
// paper's own is unpublished, and this one was picked among random draws for a
// pf near the paper's. That agreement is by selection, and validates nothing.
func Stored() (Record, error) {
	rows, err := csv.NewReader(strings.NewReader(stored)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("stored record: %w", err)
	}
	record := make(Record, len(rows)-1)
	for i, row := range rows[1:] {
		if record[i], err = strconv.ParseFloat(row[1], 64); err != nil {
			return nil, fmt.Errorf("stored record: %w", err)
		}
	}
	return record, nil
}

// Generate returns a new record by the spectral representation method: a sum of
// cosines with random phases, each carrying the power of its frequency band.
func Generate(seed uint64) Record {
	const band = cutoff / terms
	amplitude := 2 * math.Sqrt(spectrum*band)
	record, stream := make(Record, points), random.New(seed, "ground motion", 0)
	for k := range terms {
		frequency, phase := (float64(k)+0.5)*band, 2*math.Pi*stream.Uniform()
		for i := range record {
			record[i] += amplitude * math.Cos(frequency*float64(i)*Step+phase)
		}
	}
	return record
}
