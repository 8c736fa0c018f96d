apiVersion: v2
name: sluice
description: Workers that keep data sets clustered as they arrive over Kafka
type: application
version: 1.2.0
appVersion: 1.2.0
