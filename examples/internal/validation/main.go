// Validation measures imprecise subset simulation against the truth, and writes
// validation.md and its pictures. Run it from the root of the repository.
package main

import (
	"context"
	"flag"
	"log"
	"os"
	"path/filepath"
)

// plan sets the size of the study.
type plan struct {
	Sizes         []int // numbers of tests in the comparisons
	BandSizes     []int // those of Sizes in the plate's summary picture
	CoverageSizes []int
	DataSets      int // for each of CoverageSizes
	Candidates    int // in the coverage study
	Compared      int // candidates in the comparisons, where brute force is dear
	Draws         int // from each family's posterior
}

var fullPlan = plan{
	Sizes: []int{25, 50, 100, 500, 1000}, BandSizes: []int{25, 100, 1000},
	CoverageSizes: []int{10, 25, 100}, DataSets: 300, Candidates: 1000, Compared: 400, Draws: 2000,
}

// evidence is all that the page reports.
type evidence struct {
	plan
	Plate, Frame comparison
	Coverage     []coverage
}

func gather(ctx context.Context, p plan) (e evidence, err error) {
	e.plan = p
	frame, err := frameSubject()
	if err != nil {
		return e, err
	}
	if e.Plate, err = compare(ctx, plateSubject(), p); err != nil {
		return e, err
	}
	if e.Frame, err = compare(ctx, frame, p); err != nil {
		return e, err
	}
	for _, s := range []subject{plateSubject(), frame} {
		for _, tests := range p.CoverageSizes {
			c, err := measureCoverage(ctx, s, tests, p)
			if err != nil {
				return e, err
			}
			e.Coverage = append(e.Coverage, c)
		}
	}
	return e, nil
}

func run(ctx context.Context, dir string, p plan) error {
	images := filepath.Join(dir, "img")
	if err := os.Mkdir(images, 0o755); err != nil && !os.IsExist(err) {
		return err
	}
	e, err := gather(ctx, p)
	if err != nil {
		return err
	}
	if err := writePictures(images, e); err != nil {
		return err
	}
	return writePage(filepath.Join(dir, "validation.md"), e)
}

func main() {
	dir := flag.String("dir", "docs", "the existing `folder` to write to")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("unexpected argument %q; the only option is -dir", flag.Arg(0))
	}
	if err := run(context.Background(), *dir, fullPlan); err != nil {
		log.Fatal(err)
	}
}
