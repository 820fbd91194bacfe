"""The analysis of one lot: a plan and the tables read from its files go in, and a `LotResult` comes out.

The stages are listed in the order that the data meets them. Each imports only from those above it.

types/        what the stages hand to each other and to the report
tables/       a table and the plan's columns become readings or a life table
exposure/     chamber logs become each leg's clock
dataset/      records and clocks become each unit's series and recorded outcome
fates/        every table, column and note that was not used is found harmless, ignored or unexplained
requirement   the kinds of requirement, and how each is estimated
life/         a life distribution is fitted to the units' times
degradation/  readings become units' outcomes and a life at use, with the help of life/
verdict/      the life is set against the requirement: pass, fail or inconclusive
screening/    early failures become a recommended screen

Three modules stand on top of the stages:

analysis      runs the stages in order
local_files   reads a lot's files from disk, without a workspace
draft         drafts a plan from a lot's files
"""
