;; The inner loops of the default model. `node dist/tools/model/assemble.js` turns this into models/network.wasm.
;; All addresses are in bytes.
(module
  (import "host" "memory" (memory 1))

  ;; Runs 16 channels over the words, whose rows' addresses lie from $words up to $wordsEnd. A row holds 16 bytes each of:
  ;;   own    the word's own evidence
  ;;   gain   how the words before it change that evidence, in 128ths: this is what turns "not good"
  ;;   write  what it adds to the context of later words
  ;;   keep   the share of the context that outlasts it, in 128ths
  ;; evidence = max(0, own + gain * context), and then context = write + keep * context. Own and write gain three bits,
  ;; so that rounding costs little. Writes each channel's scaled sum of evidence, then each one's peak, to $pooled.
  (func (export "pool") (param $words i32) (param $wordsEnd i32) (param $scale f32) (param $pooled i32)
    (local $row i32) (local $evidence v128) (local $context0 v128) (local $context1 v128) (local $peak0 v128) (local $peak1 v128)
    (local $sum0 v128) (local $sum1 v128) (local $sum2 v128) (local $sum3 v128)
    (loop $nextWord
      (local.set $row (i32.load (local.get $words)))
      ;; Channels 0 to 7.
      (local.set $evidence
        (i16x8.max_s
          (v128.const i32x4 0 0 0 0)
          (i16x8.add_sat_s
            (i16x8.shl (v128.load8x8_s offset=0 (local.get $row)) (i32.const 3))
            (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=16 (local.get $row)) (i32.const 8)) (local.get $context0)))))
      (local.set $context0
        (i16x8.add_sat_s
          (i16x8.shl (v128.load8x8_s offset=32 (local.get $row)) (i32.const 3))
          (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=48 (local.get $row)) (i32.const 8)) (local.get $context0))))
      (local.set $peak0 (i16x8.max_s (local.get $peak0) (local.get $evidence)))
      (local.set $sum0 (i32x4.add (local.get $sum0) (i32x4.extend_low_i16x8_s (local.get $evidence))))
      (local.set $sum1 (i32x4.add (local.get $sum1) (i32x4.extend_high_i16x8_s (local.get $evidence))))
      ;; Channels 8 to 15.
      (local.set $evidence
        (i16x8.max_s
          (v128.const i32x4 0 0 0 0)
          (i16x8.add_sat_s
            (i16x8.shl (v128.load8x8_s offset=8 (local.get $row)) (i32.const 3))
            (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=24 (local.get $row)) (i32.const 8)) (local.get $context1)))))
      (local.set $context1
        (i16x8.add_sat_s
          (i16x8.shl (v128.load8x8_s offset=40 (local.get $row)) (i32.const 3))
          (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=56 (local.get $row)) (i32.const 8)) (local.get $context1))))
      (local.set $peak1 (i16x8.max_s (local.get $peak1) (local.get $evidence)))
      (local.set $sum2 (i32x4.add (local.get $sum2) (i32x4.extend_low_i16x8_s (local.get $evidence))))
      (local.set $sum3 (i32x4.add (local.get $sum3) (i32x4.extend_high_i16x8_s (local.get $evidence))))
      (br_if $nextWord (i32.lt_u (local.tee $words (i32.add (local.get $words) (i32.const 4))) (local.get $wordsEnd))))
    (v128.store offset=0 (local.get $pooled) (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum0)) (f32x4.splat (local.get $scale))))
    (v128.store offset=16 (local.get $pooled) (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum1)) (f32x4.splat (local.get $scale))))
    (v128.store offset=32 (local.get $pooled) (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum2)) (f32x4.splat (local.get $scale))))
    (v128.store offset=48 (local.get $pooled) (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum3)) (f32x4.splat (local.get $scale))))
    (v128.store offset=64 (local.get $pooled) (f32x4.convert_i32x4_s (i32x4.extend_low_i16x8_s (local.get $peak0))))
    (v128.store offset=80 (local.get $pooled) (f32x4.convert_i32x4_s (i32x4.extend_high_i16x8_s (local.get $peak0))))
    (v128.store offset=96 (local.get $pooled) (f32x4.convert_i32x4_s (i32x4.extend_low_i16x8_s (local.get $peak1))))
    (v128.store offset=112 (local.get $pooled) (f32x4.convert_i32x4_s (i32x4.extend_high_i16x8_s (local.get $peak1)))))

  ;; Runs 16 channels over the words from $word up to $wordsEnd, $step bytes at a time, for the network for targets.
  ;; At $part, a row holds 16 bytes each of:
  ;;   own   what the word adds
  ;;   keep  the share of a channel that outlasts it, in 128ths: a negative one turns what was read so far
  ;;   gain  the share of the channel's partner, eight places away, that it takes in
  ;; state = own + keep * state + gain * max(0, partner). Writes the states at the word $target, their peaks, and their
  ;; last values to $pooled.
  (func $walk (param $word i32) (param $wordsEnd i32) (param $step i32) (param $target i32) (param $part i32) (param $pooled i32)
    (local $row i32) (local $state0 v128) (local $state1 v128) (local $lent0 v128) (local $lent1 v128)
    (local $peak0 v128) (local $peak1 v128) (local $atTarget0 v128) (local $atTarget1 v128)
    (loop $nextWord
      (local.set $row (i32.add (i32.load (local.get $word)) (local.get $part)))
      (local.set $state0
        (i16x8.add_sat_s
          (i16x8.add_sat_s
            (i16x8.shl (v128.load8x8_s offset=0 (local.get $row)) (i32.const 8))
            (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=32 (local.get $row)) (i32.const 8)) (local.get $lent1)))
          (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=16 (local.get $row)) (i32.const 8)) (local.get $state0))))
      (local.set $state1
        (i16x8.add_sat_s
          (i16x8.add_sat_s
            (i16x8.shl (v128.load8x8_s offset=8 (local.get $row)) (i32.const 8))
            (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=40 (local.get $row)) (i32.const 8)) (local.get $lent0)))
          (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=24 (local.get $row)) (i32.const 8)) (local.get $state1))))
      (local.set $lent0 (i16x8.max_s (local.get $state0) (v128.const i32x4 0 0 0 0)))
      (local.set $lent1 (i16x8.max_s (local.get $state1) (v128.const i32x4 0 0 0 0)))
      (local.set $peak0 (i16x8.max_s (local.get $peak0) (local.get $state0)))
      (local.set $peak1 (i16x8.max_s (local.get $peak1) (local.get $state1)))
      (if (i32.eq (local.get $word) (local.get $target))
        (then (local.set $atTarget0 (local.get $state0)) (local.set $atTarget1 (local.get $state1))))
      (br_if $nextWord (i32.ne (local.tee $word (i32.add (local.get $word) (local.get $step))) (local.get $wordsEnd))))
    (v128.store offset=0 (local.get $pooled) (local.get $atTarget0))
    (v128.store offset=16 (local.get $pooled) (local.get $atTarget1))
    (v128.store offset=32 (local.get $pooled) (local.get $peak0))
    (v128.store offset=48 (local.get $pooled) (local.get $peak1))
    (v128.store offset=64 (local.get $pooled) (local.get $state0))
    (v128.store offset=80 (local.get $pooled) (local.get $state1)))

  ;; As `hidden`, on pairs of 16-bit inputs. A group's weights are followed by its units' scales and biases, as floats.
  (func $narrowHidden (param $inputs i32) (param $unit i32) (param $unitsEnd i32) (param $weights i32)
    (local $input i32) (local $inputsEnd i32) (local $pair v128)
    (local $sum0 v128) (local $sum1 v128) (local $sum2 v128) (local $sum3 v128)
    (local.set $inputsEnd (local.get $unit))
    (loop $groups
      (local.set $sum0 (local.tee $sum1 (local.tee $sum2 (local.tee $sum3 (v128.const i32x4 0 0 0 0)))))
      (local.set $input (local.get $inputs))
      (loop $nextPair
        (local.set $pair (v128.load32_splat (local.get $input)))
        (local.set $sum0 (i32x4.add (local.get $sum0) (i32x4.dot_i16x8_s (local.get $pair) (v128.load offset=0 (local.get $weights)))))
        (local.set $sum1 (i32x4.add (local.get $sum1) (i32x4.dot_i16x8_s (local.get $pair) (v128.load offset=16 (local.get $weights)))))
        (local.set $sum2 (i32x4.add (local.get $sum2) (i32x4.dot_i16x8_s (local.get $pair) (v128.load offset=32 (local.get $weights)))))
        (local.set $sum3 (i32x4.add (local.get $sum3) (i32x4.dot_i16x8_s (local.get $pair) (v128.load offset=48 (local.get $weights)))))
        (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
        (br_if $nextPair (i32.lt_u (local.tee $input (i32.add (local.get $input) (i32.const 4))) (local.get $inputsEnd))))
      (v128.store offset=0 (local.get $unit) (f32x4.pmax (f32x4.add (v128.load offset=64 (local.get $weights))
        (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum0)) (v128.load offset=0 (local.get $weights)))) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=16 (local.get $unit) (f32x4.pmax (f32x4.add (v128.load offset=80 (local.get $weights))
        (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum1)) (v128.load offset=16 (local.get $weights)))) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=32 (local.get $unit) (f32x4.pmax (f32x4.add (v128.load offset=96 (local.get $weights))
        (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum2)) (v128.load offset=32 (local.get $weights)))) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=48 (local.get $unit) (f32x4.pmax (f32x4.add (v128.load offset=112 (local.get $weights))
        (f32x4.mul (f32x4.convert_i32x4_s (local.get $sum3)) (v128.load offset=48 (local.get $weights)))) (v128.const i32x4 0 0 0 0)))
      (local.set $weights (i32.add (local.get $weights) (i32.const 128)))
      (br_if $groups (i32.lt_u (local.tee $unit (i32.add (local.get $unit) (i32.const 64))) (local.get $unitsEnd)))))

  ;; The hidden layer of the network for targets. A row has four parts, of which two are read forward and two backward.
  (func (export "toward") (param $words i32) (param $wordsEnd i32) (param $target i32) (param $pooled i32)
    (param $units i32) (param $unitsEnd i32) (param $weights i32)
    (local $last i32) (local $beforeFirst i32)
    (local.set $last (i32.sub (local.get $wordsEnd) (i32.const 4)))
    (local.set $beforeFirst (i32.sub (local.get $words) (i32.const 4)))
    (call $walk (local.get $words) (local.get $wordsEnd) (i32.const 4) (local.get $target) (i32.const 0) (i32.add (local.get $pooled) (i32.const 0)))
    (call $walk (local.get $words) (local.get $wordsEnd) (i32.const 4) (local.get $target) (i32.const 48) (i32.add (local.get $pooled) (i32.const 96)))
    (call $walk (local.get $last) (local.get $beforeFirst) (i32.const -4) (local.get $target) (i32.const 96) (i32.add (local.get $pooled) (i32.const 192)))
    (call $walk (local.get $last) (local.get $beforeFirst) (i32.const -4) (local.get $target) (i32.const 144) (i32.add (local.get $pooled) (i32.const 288)))
    (call $narrowHidden (local.get $pooled) (local.get $units) (local.get $unitsEnd) (local.get $weights)))

  ;; The rectified hidden layer, 16 units at a time. Its inputs lie from $inputs up to $units.
  (func (export "hidden") (param $inputs i32) (param $units i32) (param $unitsEnd i32) (param $weights i32)
    (local $input i32) (local $unit i32) (local $value v128)
    (local $sum0 v128) (local $sum1 v128) (local $sum2 v128) (local $sum3 v128)
    (local.set $unit (local.get $units))
    (loop $groups
      (local.set $sum0 (v128.load offset=0 (local.get $weights)))
      (local.set $sum1 (v128.load offset=16 (local.get $weights)))
      (local.set $sum2 (v128.load offset=32 (local.get $weights)))
      (local.set $sum3 (v128.load offset=48 (local.get $weights)))
      (local.set $input (local.get $inputs))
      (loop $nextInput
        (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
        (local.set $value (v128.load32_splat (local.get $input)))
        (local.set $sum0 (f32x4.add (local.get $sum0) (f32x4.mul (local.get $value) (v128.load offset=0 (local.get $weights)))))
        (local.set $sum1 (f32x4.add (local.get $sum1) (f32x4.mul (local.get $value) (v128.load offset=16 (local.get $weights)))))
        (local.set $sum2 (f32x4.add (local.get $sum2) (f32x4.mul (local.get $value) (v128.load offset=32 (local.get $weights)))))
        (local.set $sum3 (f32x4.add (local.get $sum3) (f32x4.mul (local.get $value) (v128.load offset=48 (local.get $weights)))))
        (br_if $nextInput (i32.lt_u (local.tee $input (i32.add (local.get $input) (i32.const 4))) (local.get $units))))
      (v128.store offset=0 (local.get $unit) (f32x4.pmax (local.get $sum0) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=16 (local.get $unit) (f32x4.pmax (local.get $sum1) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=32 (local.get $unit) (f32x4.pmax (local.get $sum2) (v128.const i32x4 0 0 0 0)))
      (v128.store offset=48 (local.get $unit) (f32x4.pmax (local.get $sum3) (v128.const i32x4 0 0 0 0)))
      (local.set $weights (i32.add (local.get $weights) (i32.const 64)))
      (br_if $groups (i32.lt_u (local.tee $unit (i32.add (local.get $unit) (i32.const 64))) (local.get $unitsEnd)))))

  ;; The four logits, from the units that lie from $units up to $logits.
  (func (export "output") (param $units i32) (param $logits i32) (param $weights i32)
    (local $sum v128)
    (local.set $sum (v128.load (local.get $weights)))
    (loop $nextUnit
      (local.set $weights (i32.add (local.get $weights) (i32.const 16)))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (v128.load32_splat (local.get $units)) (v128.load (local.get $weights)))))
      (br_if $nextUnit (i32.lt_u (local.tee $units (i32.add (local.get $units) (i32.const 4))) (local.get $logits))))
    (v128.store (local.get $logits) (local.get $sum))))
