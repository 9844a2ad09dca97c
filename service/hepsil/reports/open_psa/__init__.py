"""Fault trees and studies in the Open-PSA Model Exchange Format, for another tool to solve."""
