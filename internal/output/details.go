package output

import (
	"fmt"

	"github.com/pfail/pfail"
	"github.com/pfail/pfail/internal/analysis"
)

// Table is text in columns. Its first row holds their headings.
type Table struct {
	Title string
	Rows  [][]string
}

// Details returns what a method found besides the estimate.
func Details(o analysis.Outcome) (tables []Table) {
	if len(o.Components) > 0 {
		rows := [][]string{{"component", "fails in"}}
		for _, c := range o.Components {
			rows = append(rows, []string{c.Name, Percent(c.Share)})
		}
		tables = append(tables, Table{"Share of the system's failures", rows})
	}
	if r := o.SecondOrder; r != nil && len(r.DesignPoints) > 0 {
		row := func(name string, pf float64) []string {
			return []string{name, Probability(pf), Fixed(pfail.Beta(pf), 3)}
		}
		tables = append(tables, Table{"Second-order formulas", [][]string{
			{"formula", "pf", "reliability index"}, row("Breitung", r.Breitung), row("Hohenbichler", r.Hohenbichler), row("Tvedt", r.Tvedt),
		}})
	}
	if r := o.Chaos; r != nil && r.Total != nil {
		rows := [][]string{{"variable", "alone", "with interactions"}}
		for i, name := range o.Names {
			rows = append(rows, []string{name, Percent(r.FirstOrder[i]), Percent(r.Total[i])})
		}
		tables = append(tables, Table{fmt.Sprintf("Shares of the variance of g (mean %s, sd %s)", Value(r.Mean), Value(r.SD)), rows})
	}
	if len(o.Scaled) > 0 {
		rows := [][]string{{"scale", "failed", "pf", "fitted"}}
		for _, p := range o.Scaled {
			rows = append(rows, []string{Fixed(p.Scale, 3), fmt.Sprintf("%d of %d", p.Count, p.Samples), Probability(p.Probability), Probability(p.Fitted)})
		}
		tables = append(tables, Table{"Samples with the spreads divided by a scale", rows})
	}
	for k, point := range o.DesignPoints {
		rows := [][]string{{"variable", "design value", "alpha", "importance", "partial factor"}}
		for i, alpha := range point.Alpha {
			rows = append(rows, []string{o.Names[i], Value(point.X[i]), Fixed(alpha, 3), Percent(alpha * alpha), Fixed(point.PartialFactors[i], 3)})
		}
		tables = append(tables, Table{fmt.Sprintf("Design point %d, at beta = %s", k+1, Fixed(point.Beta, 4)), rows})
	}
	return tables
}

type designPointJSON struct {
	Beta      number                     `json:"beta"`
	Variables map[string]designValueJSON `json:"variables"`
}

type designValueJSON struct {
	Value         number `json:"value"`
	Alpha         number `json:"alpha"`
	Importance    number `json:"importance"`
	PartialFactor number `json:"partial_factor"`
}

type secondOrderJSON struct {
	Breitung     number   `json:"breitung"`
	Hohenbichler number   `json:"hohenbichler"`
	Tvedt        number   `json:"tvedt"`
	Curvatures   []number `json:"curvatures"`
}

type chaosJSON struct {
	Degree      int               `json:"degree"`
	Terms       int               `json:"terms"`
	LeaveOneOut number            `json:"leave_one_out"`
	Mean        number            `json:"mean"`
	SD          number            `json:"sd"`
	FirstOrder  map[string]number `json:"first_order"`
	Total       map[string]number `json:"total"`
}

func byName(names []string, values []float64) map[string]number {
	if values == nil {
		return nil
	}
	named := map[string]number{}
	for i, value := range values {
		named[names[i]] = number(value)
	}
	return named
}

type detailsJSON struct {
	Chaos        *chaosJSON        `json:"chaos,omitempty"`
	Components   map[string]number `json:"components,omitempty"`
	DesignPoints []designPointJSON `json:"design_points,omitempty"`
	SecondOrder  *secondOrderJSON  `json:"sorm,omitempty"`
}

func newDetailsJSON(o analysis.Outcome) (d detailsJSON) {
	if r := o.Chaos; r != nil {
		d.Chaos = &chaosJSON{r.Degree, r.Terms, number(r.LeaveOneOut), number(r.Mean), number(r.SD), byName(o.Names, r.FirstOrder), byName(o.Names, r.Total)}
	}
	d.Components = map[string]number{}
	for _, c := range o.Components {
		d.Components[c.Name] = number(c.Share)
	}
	for _, point := range o.DesignPoints {
		values := map[string]designValueJSON{}
		for i, alpha := range point.Alpha {
			values[o.Names[i]] = designValueJSON{number(point.X[i]), number(alpha), number(alpha * alpha), number(point.PartialFactors[i])}
		}
		d.DesignPoints = append(d.DesignPoints, designPointJSON{number(point.Beta), values})
	}
	if r := o.SecondOrder; r != nil {
		d.SecondOrder = &secondOrderJSON{number(r.Breitung), number(r.Hohenbichler), number(r.Tvedt), []number{}}
		for _, curvature := range r.Curvatures {
			d.SecondOrder.Curvatures = append(d.SecondOrder.Curvatures, number(curvature))
		}
	}
	return d
}
