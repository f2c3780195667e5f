package withinputs

import (
	"math"

	"github.com/immucast/immucast/internal/leads"
	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/internal/state"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
	"github.com/immucast/immucast/models/internal/rls"
)

// A row is the features, of which the rules see the first few, then the rules'
// premises, and then what the memory recalls.
const (
	rowFeatures = 32
	ruleInputs  = 8
	premises    = 2
	rowPremises = rowFeatures + premises
	rowLength   = rowPremises + 2
	// rowUnit is how many steps of 16 bits make 1, and rowLimit bounds a row and its target.
	rowUnit, rowLimit = 1024, 20
)

var correctionExperts = []string{"inputs-linear", "inputs-fuzzy", "inputs-immune"}

// correction learns at a few leads how to correct a forecast, and interpolates
// between them. A regression comes first. Fuzzy rules take up what it misses,
// and the immune memory what they miss, so there are three curves.
//
// It learns from each row as that was at the time, and so finds out how far
// forecasts of the inputs can be trusted at each lead.
type correction struct {
	leads []int
	// linear and immune have a filter for each lead, and fuzzy one for each of its rules.
	linear, fuzzy, immune rls.DriftingBank
	errors                []errorSize
	pending               [][]pendingRow // for each lead a ring, by target
}

type pendingRow struct {
	target      int64
	base, scale float64 // the scale is 0 if the row teaches nothing
	row         [rowLength]int16
}

// learnedLeads double up to a day, and then go by half a day and by days. The
// features change their meaning with each whole day, so those are among them.
func learnedLeads(s models.Setting) (list []int) {
	for lead := 1; lead < s.Horizon; {
		list = append(list, lead)
		switch day := s.Cycle; {
		case 3*lead <= day:
			lead *= 2
		case lead < day:
			lead = day
		case lead < 2*day:
			lead += day / 2
		default:
			lead += lead / (2 * day) * day
		}
	}
	return append(list, s.Horizon)
}

// newCorrection takes the walk of the regression's rowFeatures coefficients.
func newCorrection(s models.Setting, linear rls.Walk) correction {
	c := correction{leads: learnedLeads(s)}
	n, hours := len(c.leads), 24/float64(s.Cycle)
	var fuzzy, immune rls.Walk
	fuzzy.Add(ruleInputs, 0.015*hours, 1e-9*hours*hours)
	immune.Add(rowLength-rowPremises, 0.1*hours, 1e-8*hours*hours)
	c.linear, c.fuzzy, c.immune = linear.NewBank(n), fuzzy.NewBank(n<<premises), immune.NewBank(n)
	c.errors = make([]errorSize, n)
	for _, lead := range c.leads {
		c.pending = append(c.pending, make([]pendingRow, lead))
	}
	return c
}

// learn scores the rows that were made for the newest period.
func (c *correction) learn(past *models.History) {
	if !past.Observed(0) {
		return
	}
	for i, lead := range c.leads {
		p := &c.pending[i][num.RingPlace(past.Index(), lead)]
		if p.target != past.Index() || p.scale == 0 {
			continue
		}
		var row [rowLength]float32
		for j, steps := range p.row {
			row[j] = float32(steps) / rowUnit
		}
		s := fire(row[rowFeatures:rowPremises])
		weighted := weigh(&row, &s)
		linear, fuzzy, immune := c.predict(i, &row, &weighted)
		err := num.Clamp((past.Value(0)-p.base)/p.scale, rowLimit) - linear
		noise := c.errors[i].noise(err, 1)
		c.linear.At(i).Learn(row[:rowFeatures], err, noise)
		rulesIn(&c.fuzzy, i, premises).learn(&s, row[:ruleInputs], err, noise)
		c.immune.At(i).Learn(row[rowPremises:], err-fuzzy-immune, noise)
	}
}

// ruleRow is what the rules see, once for each and times its strength, so that one product serves them all.
type ruleRow [ruleInputs << premises]float32

func weigh(row *[rowLength]float32, s *strengths) (weighted ruleRow) {
	for k := range 1 << premises {
		part, strength := (*[ruleInputs]float32)(weighted[k*ruleInputs:]), float32(s[k])
		for j := range part {
			part[j] = strength * row[j]
		}
	}
	return weighted
}

func (c *correction) predict(i int, row *[rowLength]float32, weighted *ruleRow) (linear, fuzzy, immune float64) {
	fuzzy = float64(kernel.Dot(c.fuzzy.Coefficients(i<<premises, 1<<premises), weighted[:]))
	return c.linear.At(i).Predict(row[:rowFeatures]), fuzzy, c.immune.At(i).Predict(row[rowPremises:])
}

// forecast writes base + scale·correction at a lead of each curve.
func (c *correction) forecast(o *Origin, lead int, base, scale float64, row *[rowLength]float32, curves [][]float64) {
	for j, x := range row {
		row[j] = num.Clamp(x, rowLimit)
	}
	s := fire(row[rowFeatures:rowPremises])
	weighted := weigh(row, &s)
	lower, upper, share := leads.Between(c.leads, lead)
	linear, fuzzy, immune := c.predict(lower, row, &weighted)
	if lower != upper {
		l, f, i := c.predict(upper, row, &weighted)
		linear, fuzzy, immune = linear+share*(l-linear), fuzzy+share*(f-fuzzy), immune+share*(i-immune)
	}
	curves[0][lead-1] = base + scale*linear
	curves[1][lead-1] = base + scale*(linear+fuzzy)
	curves[2][lead-1] = base + scale*(linear+fuzzy+immune)
	if lower != upper {
		return
	}
	target := o.Past.Index() + int64(lead)
	p := &c.pending[lower][num.RingPlace(target, lead)]
	if *p = (pendingRow{}); o.teaches(lead) && o.teaches(0) && !math.IsNaN(curves[2][lead-1]) {
		p.target, p.base, p.scale = target, base, scale
		for j, x := range row {
			p.row[j] = int16(math.RoundToEven(float64(x * rowUnit)))
		}
	}
}

func (c *correction) State(codec *models.Codec) {
	c.linear.State(codec)
	c.fuzzy.State(codec)
	c.immune.State(codec)
	for i := range c.leads {
		c.errors[i].State(codec)
		state.Records(codec, c.pending[i])
	}
}
