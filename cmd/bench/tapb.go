package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// tntp is a network of the reference data, with its distance factor.
type tntp struct {
	folder, stem   string
	distanceFactor float64
}

// stage copies a network's files to the scratch folder, where both programs
// read them. The distance factor goes in the file, as tap-b needs.
func (r *rig) stage(n tntp) (net, trips string, err error) {
	net, trips = filepath.Join(r.scratch, "net.tntp"), filepath.Join(r.scratch, "trips.tntp")
	stem := filepath.Join(r.shared, "files", "tntp", n.folder, n.stem)
	parameters := "<NETWORK FILE> net.tntp\n<TRIPS FILE> trips.tntp\n<FILE PATH> ./\n<CONVERGENCE GAP> 1e-10\n<NUMBER OF THREADS> 2\n"
	return net, trips, errors.Join(
		copyFile(net, stem+"_net.tntp", fmt.Sprintf("<DISTANCE FACTOR> %g\n", n.distanceFactor)),
		copyFile(trips, stem+"_trips.tntp", ""),
		os.WriteFile(filepath.Join(r.scratch, "parameters.txt"), []byte(parameters), 0o600))
}

func copyFile(to, from, firstLine string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, io.MultiReader(strings.NewReader(firstLine), in))
	return errors.Join(err, out.Close())
}

var tapbObjective = regexp.MustCompile(`obj ([0-9.e+]+)`)

// runTapB runs tap-b on the staged network, and returns its last Beckmann value.
func (r *rig) runTapB() (sample, float64, error) {
	if r.tapb == "" {
		return sample{}, 0, errors.New("give -tapb, the path of a tap-b binary (github.com/spartalab/tap-b)")
	}
	program, err := filepath.Abs(r.tapb)
	if err != nil {
		return sample{}, 0, err
	}
	s, err := execute(r.scratch, program, "parameters.txt")
	if err != nil {
		return s, 0, err
	}
	found := tapbObjective.FindAllSubmatch(s.stdout, -1)
	if found == nil {
		return s, 0, fmt.Errorf("tap-b printed no objective:\n%s", s.stdout)
	}
	beckmann, err := strconv.ParseFloat(string(found[len(found)-1][1]), 64)
	return s, beckmann, err
}
