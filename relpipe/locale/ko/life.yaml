"Whatever the distribution, at least {share:.2%} survive {age} {unit} at use, with {confidence:g}% confidence.":
  "분포와 관계없이, 신뢰수준 {confidence:g}%에서 최소 {share:.2%}가 사용 조건에서 {age} {unit}까지 생존합니다."
"If the hazard is constant, the failure rate at use is at most {sixty} per 10⁹ {unit} with 60% confidence, and {ninety} with 90%.":
  "고장률이 일정하다면, 사용 조건의 고장률은 신뢰수준 60%에서 10⁹ {unit}당 최대 {sixty}, 90%에서 최대 {ninety}입니다."
"The failures (in leg {legs}) fix life at too few levels of stress, so the acceleration has no finite estimate and any number for it would be arbitrary. Only the bounds that exist are given. Run the milder stresses until units fail, or assume the coefficient.":
  "고장(시험 조건 {legs})으로 수명이 정해지는 스트레스 수준이 너무 적어 가속 효과에 유한한 추정값이 없으며, 어떤 값을 제시해도 임의의 값이 됩니다. 존재하는 신뢰 한계만 제시합니다. 낮은 스트레스에서 고장이 날 때까지 시험하거나 계수를 가정하십시오."
"Dead on arrival: {count:,} ({units}). They failed at time zero and are outside the fit, so every life here is that of the units that started good.":
  "초기 불량 {count:,}개({units}). 시간 0에서 고장 나 적합에서 제외했으므로, 여기의 모든 수명은 정상으로 시작한 시료의 수명입니다."
"With so few failures ({count:,.0f}), {bounds} bounds hold less often than their confidence says. bounds: calibrated corrects for this.":
  "고장 수가 적으면({count:,.0f}개) {bounds} 신뢰 한계는 명시한 신뢰수준보다 덜 맞습니다. bounds: calibrated가 이를 보정합니다."
"The normal distribution puts over a tenth of the failures before time zero. Use Weibull or lognormal.":
  "정규분포에서는 고장의 10% 이상이 시간 0 이전에 놓입니다. 와이블 또는 대수정규 분포를 사용하십시오."
"Mode {modes} has too few failures, or too few legs with any, for a life of its own. Its failures count in one fit through all modes, and the lot's life is no longer than that fit's.":
  "고장 모드 {modes}은(는) 고장 수나 고장이 난 시험 조건이 너무 적어 수명을 따로 구할 수 없습니다. 이 고장은 모든 모드를 합친 적합에 포함되며, 로트의 수명은 그 적합의 수명을 넘지 않습니다."
"Legs at the same stress have different lives (p = {p:.2g}). One fit runs through them all.":
  "스트레스가 같은 시험 조건들의 수명이 서로 다릅니다(p = {p:.2g}). 전체를 하나로 적합했습니다."
"With no failure, the effect of {stresses} cannot be estimated. Assume it under acceleration: {keys}.":
  "고장이 없어 {stresses}의 효과를 추정할 수 없습니다. acceleration에서 가정하십시오: {keys}."
"Every unit had failed by its first readout, so life has only an upper bound. Read earlier.":
  "모든 시료가 첫 측정 전에 고장 나 수명의 신뢰 상한만 있습니다. 더 일찍 측정하십시오."
"The failures show no spread in time: they fall at the end of the test, within one readout interval, or no more often later than earlier. The shape has no estimate, so only bounds are given. Run longer, read more often, or assume a Weibull shape.":
  "고장 시간에 산포가 없습니다. 고장이 시험 끝이나 한 측정 구간에 몰려 있거나, 시간이 지나도 늘지 않습니다. 형상 모수를 추정할 수 없어 신뢰 한계만 제시합니다. 더 오래 시험하거나, 더 자주 측정하거나, 와이블 형상 모수를 가정하십시오."
"The fit has life growing with {stress}. Check the legs' stresses and the failure mechanism.":
  "적합 결과 {stress}이(가) 높을수록 수명이 길어집니다. 시험 조건의 스트레스와 고장 메커니즘을 확인하십시오."
"Mode {mode}: {finding}":
  "고장 모드 {mode}: {finding}"
"The Weibull shape is assumed to be {shape:g}, not estimated.":
  "와이블 형상 모수는 추정하지 않고 {shape:g}(으)로 가정했습니다."
"The hazard is assumed constant: no wear-out and no early failures.":
  "고장률이 일정하다고 가정했습니다. 마모 고장과 초기 고장은 없는 것으로 봅니다."
"Each failure mode is fitted with the others censored, and a unit fails at the first of them. The distribution's own parameters describe all failures together.":
  "각 고장 모드는 다른 모드를 관측 중단으로 두고 적합했으며, 시료는 가장 먼저 오는 모드로 고장 납니다. 분포의 모수는 모든 고장을 합친 것입니다."
"Under step stress, what remains of a unit's life depends only on the exposure so far.":
  "계단 스트레스에서 시료의 남은 수명은 그때까지의 누적 노출에만 의존한다고 봅니다."
"The legs do not share one shape (p = {p:.2g}), so they may not fail by the same mechanism. Examine the failures, and leave out a leg that fails differently.":
  "시험 조건 간에 형상 모수가 같지 않아(p = {p:.2g}) 고장 메커니즘이 다를 수 있습니다. 고장을 분석하고, 다르게 고장 나는 시험 조건은 제외하십시오."
"The mix of failure modes differs between legs (p = {p:.2g}). The mode that leads on test may not lead in use.":
  "시험 조건마다 고장 모드의 구성이 다릅니다(p = {p:.2g}). 시험에서 주된 모드가 사용 조건에서는 주된 모드가 아닐 수 있습니다."
"The legs' lives do not follow the acceleration law (p = {p:.2g}). Life at use depends on that law.":
  "시험 조건별 수명이 가속 모형을 따르지 않습니다(p = {p:.2g}). 사용 조건의 수명은 이 모형에 의존합니다."
"The effect of {stresses} cannot be estimated from one level. Add a leg at another level, or assume it under acceleration: {keys}.":
  "한 수준만으로는 {stresses}의 효과를 추정할 수 없습니다. 다른 수준의 시험 조건을 추가하거나 acceleration에서 가정하십시오: {keys}."
"The legs cannot tell apart the effects of {stresses}. Add a leg that changes only one of them, or assume all but one under acceleration: {keys}.":
  "이 시험 조건들로는 {stresses}의 효과를 구분할 수 없습니다. 그중 하나만 바꾼 시험 조건을 추가하거나, 하나만 남기고 acceleration에서 가정하십시오: {keys}."
"No unit of {units:,.0f} failed, so life has no estimate, only a lower bound.":
  "시료 {units:,.0f}개 중 고장이 없어 수명의 추정값은 없고 신뢰 하한만 있습니다."
"No unit has time on test yet, so nothing is known of life.":
  "아직 시험 시간이 쌓인 시료가 없어 수명을 알 수 없습니다."
"The fit rests on very few failures ({count:,.0f}). Trust the bounds, not the estimate.":
  "적합에 쓰인 고장 수가 매우 적습니다({count:,.0f}개). 추정값보다 신뢰 한계를 보십시오."
"A law multiplies life, so the normal distribution cannot estimate its coefficient. The lognormal, which is close to it when the spread is small, is fitted instead. Assume the coefficient to keep the normal.":
  "가속 모형은 수명에 곱해지므로 정규분포로는 그 계수를 추정할 수 없습니다. 산포가 작을 때 정규분포와 가까운 대수정규 분포를 대신 적합했습니다. 정규분포를 쓰려면 계수를 가정하십시오."
"No unit has failed.":
  "고장 난 시료가 없습니다."
"The shape has no finite estimate.":
  "형상 모수에 유한한 추정값이 없습니다."
"The fit did not converge.":
  "적합이 수렴하지 않았습니다."
"Not chosen with fewer than {count} failures.":
  "고장이 {count}개 미만이면 선택하지 않습니다."
"The life fit did not converge, so it is not shown. Try another distribution, or assume the shape or an acceleration coefficient.":
  "수명 적합이 수렴하지 않아 표시하지 않습니다. 다른 분포를 쓰거나 형상 모수 또는 가속 모형의 계수를 가정하십시오."
"inconclusive":
  "판정 보류"
"a pass":
  "합격"
"a fail":
  "불합격"
"The verdict hangs on single units: without any one of {units}, it would be {outcome}. Confirm those failures, and exclude one only for a cause found in the part or the test.":
  "판정이 개별 시료에 좌우됩니다. {units} 중 하나만 빠져도 판정은 {outcome}입니다. 해당 고장을 확인하고, 부품이나 시험에서 원인이 밝혀진 경우에만 제외하십시오."
"Test about {count:,.0f} more units in the same way, if they behave like these.":
  "지금과 같은 경향이라면, 시료 약 {count:,.0f}개를 같은 방법으로 더 시험하십시오."
"Put the lot's logs or tables in its folder.":
  "로트의 로그나 표를 로트 폴더에 넣으십시오."
"Run the units {extra:,.12g} {unit} more. If none fails, the lot passes.":
  "시료를 {extra:,.12g} {unit} 더 시험하십시오. 고장이 없으면 합격입니다."
"Test {count:,} more units for as long. If none fails, the lot passes.":
  "시료 {count:,}개를 같은 시간 동안 더 시험하십시오. 고장이 없으면 합격입니다."
"Assume a Weibull shape from earlier lots (life: shape). Without one, a test with no failure says nothing of ages beyond its own.":
  "이전 로트의 와이블 형상 모수를 가정하십시오(life: shape). 가정이 없으면 무고장 시험으로는 시험한 시간 이후를 알 수 없습니다."
"Run on until failures fall in two or more readout intervals, or assume a Weibull shape.":
  "고장이 둘 이상의 측정 구간에서 나올 때까지 계속 시험하거나 와이블 형상 모수를 가정하십시오."
"Test more units, or for longer: the data do not yet bound the result.":
  "시료를 늘리거나 더 오래 시험하십시오. 아직 데이터로 결과의 신뢰 한계를 정할 수 없습니다."
"Correct or remove each file in the lot's folder that could not be read.":
  "로트 폴더에서 읽지 못한 파일을 고치거나 제거하십시오."
"Run until units fail at another level of stress, or assume the acceleration coefficient.":
  "다른 스트레스 수준에서도 고장이 날 때까지 시험하거나 가속 모형의 계수를 가정하십시오."
"This distribution has no finite value for the requirement. Choose another distribution.":
  "이 분포에서는 요구 사항의 값이 유한하지 않습니다. 다른 분포를 선택하십시오."
"Run the surviving units about {extra:,.12g} {unit} more, if they go on failing as fitted.":
  "적합한 대로 고장이 이어진다면, 남은 시료를 약 {extra:,.12g} {unit} 더 시험하십시오."
"Add the missing chamber log.":
  "빠진 챔버 로그를 추가하십시오."
"Run the test until more units fail or drift towards their limit.":
  "더 많은 시료가 고장 나거나 한계 쪽으로 열화할 때까지 시험하십시오."
"Name the distribution that the failure mechanism is known to follow, or test further.":
  "고장 메커니즘이 따른다고 알려진 분포를 지정하거나 시험을 더 진행하십시오."
"The estimate itself misses the requirement, so more data would most likely give a fail.":
  "추정값 자체가 요구 사항에 못 미치므로, 데이터가 늘면 불합격일 가능성이 큽니다."
"The estimate is so near the requirement that no practical test can settle it.":
  "추정값이 요구 사항에 너무 가까워 현실적인 시험으로는 판정할 수 없습니다."
"Life is stated at the test's {stress} of {level:g}, for which use gives no level.":
  "use에 {stress} 수준이 없어, 수명은 시험 수준인 {level:g}에서의 값입니다."
"Life at use cannot be stated until use gives a level for {stresses}.":
  "use에 {stresses}의 수준을 적기 전에는 사용 조건의 수명을 제시할 수 없습니다."
"The law on {stress} cannot be applied, because leg {legs} has no {stress}. Give it under the leg's stress, or as a column of the table.":
  "시험 조건 {legs}에 {stress}이(가) 없어 {stress}의 가속 모형을 적용할 수 없습니다. 시험 조건의 stress나 표의 열에 적으십시오."
"The legs' cycles also differ in {stress} ({levels}), which has no law. Any effect that it has is put down to the other stresses.":
  "시험 조건들의 사이클은 가속 모형이 없는 {stress}({levels})도 서로 다릅니다. 그 효과는 다른 스트레스의 효과에 포함됩니다."
"The test ran at several levels of {stress} ({levels}) and no law joins them, so the lot has no single life. Give {stress} a law under acceleration, and its level under use.":
  "여러 {stress} 수준({levels})에서 시험했으나 이를 잇는 가속 모형이 없어 로트의 수명을 하나로 정할 수 없습니다. acceleration에 {stress}의 모형을, use에 그 수준을 적으십시오."
"Use gives {stress} as {level:g}, but no leg states it and it has no law. The life holds only if the test ran at that level.":
  "use의 {stress}은(는) {level:g}이지만 어느 시험 조건에도 없고 가속 모형도 없습니다. 그 수준에서 시험한 경우에만 수명이 유효합니다."
"Leg {legs} ran above the material limit of {limit:g} on {stress}. It may have failed in a way that use never brings on.":
  "시험 조건 {legs}은(는) {stress}의 재료 한계 {limit:g}을(를) 넘었습니다. 사용 조건에서는 생기지 않는 방식으로 고장 났을 수 있습니다."
"The {law} law on {stress} is assumed, with {coefficient} = {value:.6g}. The bounds take it as exact.":
  "{stress}의 {law} 모형은 {coefficient} = {value:.6g}(으)로 가정했습니다. 신뢰 한계는 이 값을 정확한 것으로 봅니다."
"The test ran at a {stress} of {test:g} and use is at {level:g}, with no law between them, so life at use is unknown. Assume a law under acceleration, or leave {stress} out of use.":
  "{stress}이(가) 시험에서는 {test:g}, 사용 조건에서는 {level:g}인데 가속 모형이 없어 사용 조건의 수명을 알 수 없습니다. acceleration에서 모형을 가정하거나 use에서 {stress}을(를) 빼십시오."
"Failures within {time:g} {unit}: {count:,} ({units}), where {allowed:,} are allowed.":
  "{time:g} {unit} 이내의 고장은 {count:,}개({units})이며, 허용 수는 {allowed:,}개입니다."
"The readouts do not show whether {units} failed before or after {time:g} {unit}. Supply a reading taken at that time, or repeat the test with one.":
  "측정 기록으로는 {units}의 고장이 {time:g} {unit} 이전인지 이후인지 알 수 없습니다. 그 시점의 측정값을 넣거나, 그 시점에 측정하도록 다시 시험하십시오."
"No unit survived {time:g} {unit} in leg {leg}: each failed or was taken off the test. Test more units there.":
  "시험 조건 {leg}에서 {time:g} {unit}까지 생존한 시료가 없습니다. 모두 고장 났거나 시험에서 제외되었습니다. 이 조건에서 시료를 더 시험하십시오."
"Leg {leg} has no units yet. Add its files, or take it out of the plan.":
  "시험 조건 {leg}에 아직 시료가 없습니다. 파일을 추가하거나 계획에서 빼십시오."
"Leg {leg}: run {extra:.6g} {unit} more. Units still short of {time:g} {unit}: {count:,}.":
  "시험 조건 {leg}: {extra:.6g} {unit} 더 시험하십시오. {time:g} {unit}에 이르지 못한 시료: {count:,}개."
"The failure rate is taken as one over the mean life. Give at for the rate up to an age.":
  "고장률은 평균 수명의 역수로 보았습니다. 특정 시점까지의 고장률은 at으로 지정하십시오."
"The hazard is not constant (Weibull shape {shape}), so this failure rate is only an average over the ages that the test covered. Give the requirement an age with at.":
  "고장률이 일정하지 않으므로(와이블 형상 모수 {shape}) 이 값은 시험한 기간의 평균일 뿐입니다. 요구 사항에 at으로 시점을 지정하십시오."
"Under the best-fitting distribution alone the result would be {outcome}, but the data do not rule out another, under which it is not.":
  "가장 잘 맞는 분포만 보면 판정은 {outcome}입니다. 그러나 데이터로 배제할 수 없는 다른 분포에서는 그렇지 않습니다."
"The data do not single out one distribution, so the bounds on life hold under each that may apply. Naming the distribution that the mechanism is known to follow narrows them.":
  "데이터로는 분포를 하나로 정할 수 없어, 수명의 신뢰 한계는 가능한 모든 분포에서 성립하도록 잡았습니다. 고장 메커니즘이 따르는 것으로 알려진 분포를 지정하면 한계가 좁아집니다."
"The earliest lives are too short for one population: {count:,.0f} of {total:,.0f} units ({units}). The bounds that the plan asks for do not allow for that.":
  "가장 이른 수명들이 단일 모집단으로 보기에는 너무 짧습니다: 시료 {total:,.0f}개 중 {count:,.0f}개({units}). 계획서가 지정한 신뢰한계는 이를 반영하지 않습니다."
"The earliest lives are too short for one population: {count:,.0f} of {total:,.0f} units ({units}). The estimates are those of one population, but the bounds on life also hold under a mixture.":
  "가장 이른 수명들이 단일 모집단으로 보기에는 너무 짧습니다: 시료 {total:,.0f}개 중 {count:,.0f}개({units}). 추정값은 단일 모집단 기준이지만, 수명의 신뢰한계는 혼합 모집단에서도 성립합니다."
"One failure rules the fit: {parameter} is {value} with {unit}, and {without} without it. Check that unit's time, and exclude it only for a cause found in the part or the test.":
  "고장 하나가 적합을 좌우합니다. {parameter} 값은 {unit} 포함 시 {value}, 제외 시 {without}입니다. 해당 시료의 시간을 확인하고, 부품이나 시험에서 원인이 밝혀진 경우에만 제외하십시오."
"{seen} Whatever the distribution, that makes the result {outcome}. The verdict and its figures rest on those units, and not on the fit.":
  "{seen} 분포와 관계없이 결과는 {outcome}입니다. 판정과 그 수치는 적합이 아니라 이 시료들에 근거합니다."
"{seen} Whatever the distribution, that meets the requirement, so the fit's fail does not stand. Name a distribution or a path that suits the data, or test more units.":
  "{seen} 분포와 관계없이 요구 조건을 충족하므로 적합에 따른 불합격은 성립하지 않습니다. 데이터에 맞는 분포나 경로를 지정하거나 시료를 더 시험하십시오."
"{seen} That misses the requirement, although the fit meets it. Find the cause of those failures. Exclude any that the test itself caused, or else test more units.":
  "{seen} 적합은 요구 조건을 충족하지만 관측 결과는 그렇지 않습니다. 해당 고장의 원인을 찾으십시오. 시험 자체가 일으킨 고장은 제외하고, 그렇지 않으면 시료를 더 시험하십시오."
"Of {total:,.0f} units, {count:,.0f} were seen to fail, and the mean time on test equals {mean} {unit} at use.":
  "시료 {total:,.0f}개 중 {count:,.0f}개의 고장이 관측되었고, 평균 시험 시간은 사용 조건으로 {mean} {unit}입니다."
"By an age of {age:,.12g} {unit} at use, {count:,.0f} of {total:,.0f} units were seen to fail, and {good:,.0f} to survive.":
  "사용 조건 {age:,.12g} {unit}까지 시료 {total:,.0f}개 중 {count:,.0f}개의 고장과 {good:,.0f}개의 생존이 관측되었습니다."
"{counts} The failures are {units}.":
  "{counts} 고장 시료는 {units}입니다."
"B{percent:g} allows {percent:g}% of the units to fail, and {share}% were dead at the start ({units}). With them, the pass is lost. Exclude any that the test set-up killed, or that would never ship.":
  "B{percent:g} 수명은 시료의 {percent:g}%까지 고장을 허용하는데, {share}%가 시작부터 고장이었습니다({units}). 이를 포함하면 합격이 성립하지 않습니다. 시험 장치 탓에 고장 났거나 출하되지 않을 시료는 제외하십시오."
"The pass holds only if all the units are of one population, and the earliest lives speak against that. Find their cause, and exclude any that the test itself caused. Otherwise test more units.":
  "이 합격은 모든 시료가 단일 모집단일 때만 성립하는데, 가장 이른 수명들은 그렇지 않음을 시사합니다. 원인을 찾아 시험 자체가 일으킨 고장은 제외하십시오. 그렇지 않으면 시료를 더 시험하십시오."
"Find the cause of the earliest failures. Exclude any that the test itself caused, or screen out the weak units and test again.":
  "가장 이른 고장들의 원인을 찾으십시오. 시험 자체가 일으킨 고장은 제외하거나, 취약 시료를 선별해 낸 뒤 다시 시험하십시오."
"The units that were dead at the start count against the reliability. Exclude any that the test set-up killed. Otherwise test more units.":
  "시작부터 고장이었던 시료는 신뢰도에 고장으로 반영됩니다. 시험 장치 탓에 고장 난 시료는 제외하십시오. 그렇지 않으면 시료를 더 시험하십시오."
