# A convertible bond: the holder may take one share, and the issuer may force the choice by calling at 115.
name: convertible
tolerance: 0.001
model: { type: black-scholes, spot: 85, volatility: 30%, dividend: 3%, rate: 5% }
contract:
  type: term-sheet
  events:
    - { name: coupon, dates: { from: 6M, to: 5Y, step: 6M }, pay: 1.5 }
    - { name: conversion, dates: { from: 3M, to: 5Y, step: 3M }, exercise: 'S[1]' }
    - { name: call, dates: { from: 1Y, to: 54M, step: 6M }, issuerCall: 'max(115, S[1])' }
    - { name: redemption, dates: 5Y, redeem: 100 }
