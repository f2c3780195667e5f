package withinputs

import (
	"math"
	"math/rand/v2"

	"github.com/immucast/immucast/internal/num"
	"github.com/immucast/immucast/models"
	"github.com/immucast/immucast/models/internal/kernel"
)

const (
	networks, hiddenUnits = 2, 24
	// Each network learns from rehearsals of the last lessonsKept points with every new one.
	lessonsKept, rehearsals = 4096, 96
	learningRate            = 0.0035
	weightDecay             = 1e-3
	// averagingRate is how fast the weights that forecast follow those that learn.
	averagingRate = 0.02
	// An error's pull stops growing at lossKnee, which aims at the median.
	lossKnee = 0.5
	// lessonUnit is how many steps of 16 bits make 1.
	lessonUnit = 2048
)

// neural is a few perceptrons that learn by stochastic gradient descent from
// remembered points. It finds what products of features a regression would need,
// such as rain that falls on frozen or on soaked ground.
type neural struct {
	width int
	// lessons has for each point its features, its target and its weight.
	lessons []int16
	seen    int
	nets    [networks]network
	source  *rand.PCG
	random  *rand.Rand
	lesson  []float32 // scratch
}

// network is Σ v_k·f(w_k·x) + s·x, where f(a) = (a + √(a² + 0.03))/2.
// Its weights are each w_k, then v, then s.
type network struct{ weights, averaged []float32 }

func newNeural(width int, seed uint64) *neural {
	n := &neural{width: width, source: rand.NewPCG(seed, 2), lesson: make([]float32, width+2)}
	n.random = rand.New(n.source)
	for i := range n.nets {
		w := make([]float32, hiddenUnits*(width+1)+width)
		for j := range hiddenUnits * (width + 1) {
			spread := 0.5 / math.Sqrt(float64(width))
			if j >= hiddenUnits*width {
				spread = 0.1
			}
			w[j] = float32(spread * n.random.NormFloat64())
		}
		n.nets[i] = network{w, append([]float32(nil), w...)}
	}
	return n
}

// forward returns the output, and each unit's value and slope.
func forward(w, x []float32, values, slopes *[hiddenUnits]float32) float32 {
	outer := w[hiddenUnits*len(x):]
	sum := kernel.Dot(outer[hiddenUnits:], x)
	for k := range values {
		a := kernel.Dot(w[k*len(x):], x)
		root := float32(math.Sqrt(float64(a*a + 0.03)))
		values[k] = (a + root) / 2
		slopes[k] = values[k] / root
		sum += outer[k] * values[k]
	}
	return sum
}

func (n *neural) predict(x []float32) (mean float64) {
	var values, slopes [hiddenUnits]float32
	for _, net := range n.nets {
		mean += float64(forward(net.averaged, x, &values, &slopes)) / networks
	}
	return mean
}

// learn takes a point. The features and the target lie within ±15, and the weight is near 1.
func (n *neural) learn(x []float32, target, weight float64) {
	size := len(n.lesson)
	if n.seen < lessonsKept {
		n.lessons = append(n.lessons, make([]int16, size)...)
	}
	copy(n.lesson, x)
	n.lesson[n.width], n.lesson[n.width+1] = float32(target), float32(weight)
	for i, v := range n.lesson {
		n.lessons[n.seen%lessonsKept*size+i] = int16(v * lessonUnit)
	}
	n.seen++

	// Few points are easy to learn by heart, so the weights decay faster at first.
	keep := float32(1 - learningRate*weightDecay*(1+2000/float64(n.seen+10)))
	follow := float32(max(averagingRate, 3/float64(n.seen+3)))
	for _, net := range n.nets {
		for range rehearsals {
			for i, steps := range n.lessons[n.random.IntN(min(n.seen, lessonsKept))*size:][:size] {
				n.lesson[i] = float32(steps) / lessonUnit
			}
			descend(net.weights, n.lesson[:n.width], n.lesson[n.width], n.lesson[n.width+1], keep)
		}
		for i, w := range net.weights {
			net.averaged[i] += follow * (w - net.averaged[i])
		}
	}
}

func descend(w, x []float32, target, weight, keep float32) {
	var values, slopes [hiddenUnits]float32
	step := learningRate * weight * num.Clamp((target-forward(w, x, &values, &slopes))/lossKnee, 1)
	move := func(w []float32, step float32) {
		for i, v := range x[:len(w)] {
			w[i] = keep*w[i] + step*v
		}
	}
	outer := w[hiddenUnits*len(x):]
	for k := range values {
		move(w[k*len(x):][:len(x)], step*outer[k]*slopes[k])
		outer[k] = keep*outer[k] + step*values[k]
	}
	move(outer[hiddenUnits:], step/4)
}

func (n *neural) State(c *models.Codec) {
	for _, net := range n.nets {
		models.Fixed(c, net.weights)
		models.Fixed(c, net.averaged)
	}
	c.Random(n.source)
	c.Bounded(&n.seen, 0, math.MaxInt32)
	models.Slice(c, &n.lessons, lessonsKept*len(n.lesson))
	c.Require(len(n.lessons) == min(n.seen, lessonsKept)*len(n.lesson), "number of lessons")
}
