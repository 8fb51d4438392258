// Package release tests the steps of make dist that need no cross-compiler: the
// container image, the bill of materials and the packages' maintainer.
package release
