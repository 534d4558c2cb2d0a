apiVersion: v2
name: batchwright
description: A solve server that schedules batch plants, with quality-based changeovers
type: application
version: 0.1.0
appVersion: "0.1.0"
kubeVersion: ">=1.29.0-0"
