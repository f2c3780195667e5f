package symbolic

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// A gene of the head or tail is an operator, a constant's marker, or
// firstVariable plus the number of a variable.
const (
	add uint8 = iota
	subtract
	multiply
	divide
	power
	squareRoot
	sine
	cosine
	constant
	firstVariable
)

// constants is the number of constants, 0.1 to 0.9, and of genes that pick them.
const constants = 9

// Operators are protected, so that any expression has a finite value.
const (
	leastDivisor = 1e-6 // a division by less gives 1
	largest      = 1e6  // products, quotients and powers stop here
)

// genome is a head of any genes, a tail of terminals one longer, which is
// enough to close any head, and the constants' indices in order of use. Read
// depth first it is an expression; what is left over is silent.
type genome []uint8

func (g genome) head() int { return (len(g) - constants - 1) / 2 }

// sameExpression reports whether two genomes differ only in silent genes.
func (g genome) sameExpression(other genome) bool {
	a, b := reader{genome: g}, reader{genome: other}
	for open := 1; open > 0; {
		switch gene := a.gene(); {
		case gene != b.gene(), gene == constant && a.constant() != b.constant():
			return false
		case gene >= constant:
			open--
		case gene < squareRoot:
			open++
		}
	}
	return true
}

// reader walks the expression in a genome.
type reader struct {
	genome      genome
	nodes, used int // how many genes and constants have been read
}

func (r *reader) gene() uint8 {
	r.nodes++
	return r.genome[r.nodes-1]
}

func (r *reader) constant() float64 {
	index := r.genome[len(r.genome)-constants+r.used%constants]
	r.used++
	return float64(index+1) / 10
}

// evaluator computes an expression on many rows at once.
type evaluator struct {
	reader
	columns [][]float64 // by variable, then row
	stack   [][]float64 // scratch columns, by depth
}

// evaluate returns g's value on each row, which is valid until the next call,
// and the number of nodes in its expression.
func (e *evaluator) evaluate(g genome) (values []float64, nodes int) {
	e.reader = reader{genome: g}
	values = e.subtree(0)
	return values, e.nodes
}

func (e *evaluator) subtree(depth int) []float64 {
	if depth == len(e.stack) {
		e.stack = append(e.stack, make([]float64, len(e.columns[0])))
	}
	out, gene := e.stack[depth], e.gene()
	switch {
	case gene >= firstVariable:
		copy(out, e.columns[gene-firstVariable])
	case gene == constant:
		c := e.constant()
		for i := range out {
			out[i] = c
		}
	case gene >= squareRoot:
		applyUnary(gene, e.subtree(depth))
	default:
		applyBinary(gene, e.subtree(depth), e.subtree(depth+1))
	}
	return out
}

func applyUnary(operator uint8, a []float64) {
	last, result := math.NaN(), 0.0
	for i, x := range a {
		switch {
		case x == last: // a constant argument is worked out once
		case operator == squareRoot:
			result = math.Sqrt(math.Abs(x))
		case operator == sine:
			result = math.Sin(x)
		default:
			result = math.Cos(x)
		}
		a[i], last = result, x
	}
}

func applyBinary(operator uint8, a, b []float64) {
	switch operator {
	case add:
		floats.Add(a, b)
	case subtract:
		floats.Sub(a, b)
	case multiply:
		for i := range a {
			a[i] = bounded(a[i] * b[i])
		}
	case divide:
		for i := range a {
			if math.Abs(b[i]) < leastDivisor {
				a[i] = 1
			} else {
				a[i] = bounded(a[i] / b[i])
			}
		}
	case power: // of |a|, and 0 at 0; Exp and Log are twice as fast as Pow
		for i := range a {
			if a[i] != 0 {
				a[i] = bounded(math.Exp(b[i] * math.Log(math.Abs(a[i]))))
			}
		}
	}
}

func bounded(x float64) float64 {
	if math.Abs(x) > largest {
		return math.Copysign(largest, x)
	}
	return x
}

// formula writes g's expression with as few brackets as it needs.
func (g genome) formula(variable func(int) string) string {
	const sum, product, exponent, atom = 0, 1, 2, 3 // how tightly a text binds
	r := reader{genome: g}
	var operand func(need int) string
	node := func() (string, int) {
		switch gene := r.gene(); gene {
		case add:
			return operand(sum) + " + " + operand(sum), sum
		case subtract:
			return operand(sum) + " - " + operand(product), sum
		case multiply:
			return operand(product) + " * " + operand(exponent), product
		case divide:
			return operand(product) + " / " + operand(exponent), product
		case power:
			return "abs(" + operand(sum) + ")^" + operand(atom), exponent
		case squareRoot:
			return "sqrt(abs(" + operand(sum) + "))", atom
		case sine:
			return "sin(" + operand(sum) + ")", atom
		case cosine:
			return "cos(" + operand(sum) + ")", atom
		case constant:
			return fmt.Sprint(r.constant()), atom
		default:
			return variable(int(gene - firstVariable)), atom
		}
	}
	operand = func(need int) string {
		text, binds := node()
		if binds < need {
			return "(" + text + ")"
		}
		return text
	}
	return operand(sum)
}
