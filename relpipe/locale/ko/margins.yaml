# Margins, early verdicts, and a law that the legs reject.
"Margins on what the data cannot test":
  "데이터로 검증할 수 없는 가정의 여유"
"an activation energy of {value}\u00a0eV":
  "활성화 에너지 {value}\u00a0eV"
"an exponent of {value} on {stress}":
  "{stress} 지수 {value}"
"a coefficient of {value} on {stress}":
  "{stress} 계수 {value}"
"a halving of life every {value}\u00a0°C":
  "수명 반감 온도 폭 {value}\u00a0°C"
"a Weibull shape of {value}":
  "와이블 형상 모수 {value}"
"the legs give an estimate of {value}":
  "시험 데이터로 추정한 값은 {value}입니다"
"you assumed {value}":
  "가정한 값은 {value}입니다"
"Between use and the nearest stress tested, the pass holds {extent}; {basis}.":
  "사용 조건과 그에 가장 가까운 시험 조건 사이에서 {extent} 합격이 유지됩니다. {basis}."
"The pass holds {extent}; {basis}.":
  "{extent} 합격이 유지됩니다. {basis}."
"from {lowest} to {highest}":
  "{lowest} 이상 {highest} 이하이면"
"even if {stress} does not shorten life":
  "{stress}에 따른 수명 단축이 전혀 없어도"
"down to {quantity}":
  "{quantity} 이상이면"
"up to {quantity}":
  "{quantity} 이하이면"
"whatever the effect of {stress}":
  "{stress}의 영향과 관계없이"
"for any likely Weibull shape":
  "와이블 형상 모수가 현실적인 어떤 값이어도"
"The pass holds however much the drift speeds up after the ages tested.":
  "시험한 기간 이후 열화가 아무리 빨라져도 합격이 유지됩니다."
"The pass holds if the drift after the ages tested is up to {factor} times as fast as projected.":
  "시험한 기간 이후의 열화 속도가 예측의 {factor}배 이하이면 합격이 유지됩니다."
"An early pass, before the planned end":
  "계획한 종료 전의 조기 합격"
"An early fail, before the planned end":
  "계획한 종료 전의 조기 불합격"
"The verdict is early: leg {legs} is short of its planned end, and the test is {share}% done. It needs no confidence above the plan's {plain:g}%.":
  "조기 판정입니다. 시험 조건 {legs}이(가) 계획한 종료 시점에 이르지 않았고, 시험은 {share}% 진행되었습니다. 계획의 {plain:g}%보다 높은 신뢰 수준은 필요하지 않습니다."
"The verdict is early: leg {legs} is short of its planned end, and the test is {share}% done. It holds at the {needed:.4g}% confidence that so early a look needs.":
  "조기 판정입니다. 시험 조건 {legs}이(가) 계획한 종료 시점에 이르지 않았고, 시험은 {share}% 진행되었습니다. 이 시점에 필요한 신뢰 수준 {needed:.4g}%에서도 판정이 유지됩니다."
"At {plain:g}% confidence the result would be {outcome}, but the test is only {share}% done, and so early a verdict needs {needed:.4g}%. Run leg {legs} to the planned end, where {plain:g}% is enough.":
  "신뢰 수준 {plain:g}%에서 판정은 {outcome}입니다. 그러나 시험이 {share}%만 진행되어, 지금 판정하려면 {needed:.4g}%가 필요합니다. 시험 조건 {legs}을(를) 계획한 종료 시점까지 시험하십시오. 그때는 {plain:g}%로 충분합니다."
"Run leg {legs} to the planned end. Until then, a verdict may need more than the plan's confidence.":
  "시험 조건 {legs}을(를) 계획한 종료 시점까지 시험하십시오. 그 전에 판정하려면 계획보다 높은 신뢰 수준이 필요할 수 있습니다."
"The legs reject the acceleration law, so the result cannot be {outcome} on that law, and the milder legs alone do not determine life at use. Run them until more of their units fail or drift.":
  "시험 조건별 데이터가 가속 모형을 기각하므로 그 모형으로는 {outcome} 판정을 내릴 수 없고, 스트레스가 낮은 시험 조건만으로는 사용 조건의 수명을 정할 수 없습니다. 그 시험 조건에서 고장이나 열화가 더 나타날 때까지 시험하십시오."
"The legs reject the acceleration law, but the mildest alone ({legs}) also give {outcome}, so the verdict stands.":
  "시험 조건별 데이터가 가속 모형을 기각하지만, 스트레스가 가장 낮은 시험 조건({legs})만으로도 {outcome}이므로 판정은 유지됩니다."
"The legs reject the acceleration law. On all legs the result would be {outcome}, but on the mildest alone ({legs}) it would be {own}. Test more units, or for longer, at the mildest stress; or leave out a leg that fails by another mechanism.":
  "시험 조건별 데이터가 가속 모형을 기각합니다. 전체 시험 조건으로는 {outcome}이지만, 스트레스가 가장 낮은 시험 조건({legs})만으로는 {own}입니다. 가장 낮은 스트레스에서 시료를 늘리거나 더 오래 시험하십시오. 또는 다른 메커니즘으로 고장 나는 시험 조건을 제외하십시오."
