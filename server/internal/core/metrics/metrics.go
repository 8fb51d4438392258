// Package metrics holds the server's Prometheus metrics. A package declares its
// own beside the code that moves them:
//
//	var sent = metrics.Counter("letters_total", "Letters handed to the relay.", "result")
//
// A label's values must be few, and never a user's text.
package metrics

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const namespace = "counterfoil"

// Counter declares a count that only rises.
func Counter(name, help string, labels ...string) *prometheus.CounterVec {
	return promauto.NewCounterVec(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help}, labels)
}

// Seconds declares a histogram of durations, from 5 ms to about 5 minutes.
func Seconds(name, help string, labels ...string) *prometheus.HistogramVec {
	buckets := prometheus.ExponentialBuckets(0.005, 3, 11)
	return promauto.NewHistogramVec(prometheus.HistogramOpts{
		Namespace: namespace, Name: name, Help: help, Buckets: buckets,
	}, labels)
}

// Handler serves every metric, with those of the Go runtime and the process.
func Handler() http.Handler { return promhttp.Handler() }
