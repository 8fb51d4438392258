package cli

import (
	"errors"
	"fmt"

	"example.com/counterfoil/desktop/internal/sample"
)

type evaluateCommand struct {
	Size       []int `required:"" placeholder:"N" help:"How many items were tested."`
	Deviations []int `required:"" placeholder:"N" help:"How many of them deviated."`
	Population []int `placeholder:"N" help:"How many they were drawn from. The limit is then hypergeometric."`
	criteriaFlags
}

type criteriaFlags struct {
	Confidence percent `default:"95" placeholder:"PERCENT" help:"The confidence wanted (${default} by default)."`
	Tolerable  percent `default:"5" placeholder:"PERCENT" help:"The tolerable rate of deviations (${default} by default)."`
}

func (f criteriaFlags) criteria() sample.Criteria {
	return sample.Criteria{Confidence: f.Confidence.BasisPoints, Tolerable: f.Tolerable.BasisPoints}
}

func (evaluateCommand) Help() string {
	return "The limit is exact and one-sided, and holds only for a random sample. " +
		"For strata, give one number for each, parted by commas: each is evaluated by itself.\n\n" +
		example("evaluate --confidence 95 --size 59 --deviations 1",
			"evaluate --size 40,19 --deviations 0,2 --population 400,190")
}

func (e *evaluateCommand) Run(c *console) error {
	evaluations, err := e.evaluate()
	if err != nil {
		return misuse(err)
	}
	for i, evaluation := range evaluations {
		c.emit(evaluation)
		c.say("%s%s", either(len(evaluations) > 1, fmt.Sprintf("Stratum %d: ", i+1), ""), evaluation.Conclusion())
	}
	return nil
}

func (e *evaluateCommand) evaluate() (evaluations []sample.Evaluation, err error) {
	strata := len(e.Size)
	if strata == 0 || len(e.Deviations) != strata || e.Population != nil && len(e.Population) != strata {
		return nil, errors.New("--size, --deviations and any --population each take one number for each stratum, " +
			"with no comma inside a number")
	}
	for i, size := range e.Size {
		count := sample.Count{Size: size, Deviations: e.Deviations[i]}
		if e.Population != nil {
			count.Population = e.Population[i]
			if count.Population == 0 {
				return nil, errors.New("a population cannot be 0: leave out --population if it is unknown")
			}
		}
		evaluation, err := sample.Evaluate(count, e.criteria())
		if err != nil {
			return nil, err
		}
		evaluations = append(evaluations, evaluation)
	}
	return evaluations, nil
}
