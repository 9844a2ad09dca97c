apiVersion: v2
name: hepsil
description: SIL verification, LOPA and human error probabilities, with the people included
type: application
version: 0.2.0
appVersion: "0.2.0"
kubeVersion: ">=1.25.0-0"
