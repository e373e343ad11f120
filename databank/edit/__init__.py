"""The EDIT and CON programs of TRL: conversion to SI, and the checks for obvious slips."""
