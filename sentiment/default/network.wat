;; The inner loops of the default model. `npm run model` assembles this into models/network.wasm.
;; All addresses and sizes are in bytes.
(module
  (import "host" "memory" (memory 1))

  ;; Runs eight channels at a time over the words, whose rows' addresses lie from $words up to $wordsEnd.
  ;; Writes each channel's scaled sum, and then each one's peak, to $pooled as floats.
  (func (export "pool") (param $words i32) (param $wordsEnd i32) (param $rowSize i32) (param $scale f32) (param $pooled i32)
    (local $group i32) (local $word i32) (local $parts i32)
    (local $context v128) (local $evidence v128) (local $peak v128) (local $lowSum v128) (local $highSum v128)
    (loop $groups
      (local.set $context (local.tee $peak (local.tee $lowSum (local.tee $highSum (v128.const i32x4 0 0 0 0)))))
      (local.set $word (local.get $words))
      (loop $nextWord
        (local.set $parts (i32.add (i32.load (local.get $word)) (local.get $group)))
        ;; evidence = max(0, own + gain * context). Own and write gain three bits, so that rounding costs little.
        (local.set $evidence
          (i16x8.max_s
            (v128.const i32x4 0 0 0 0)
            (i16x8.add_sat_s
              (i16x8.shl (v128.load8x8_s (local.get $parts)) (i32.const 3))
              (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=8 (local.get $parts)) (i32.const 8)) (local.get $context)))))
        ;; context = write + keep * context
        (local.set $context
          (i16x8.add_sat_s
            (i16x8.shl (v128.load8x8_s offset=16 (local.get $parts)) (i32.const 3))
            (i16x8.q15mulr_sat_s (i16x8.shl (v128.load8x8_s offset=24 (local.get $parts)) (i32.const 8)) (local.get $context))))
        (local.set $peak (i16x8.max_s (local.get $peak) (local.get $evidence)))
        (local.set $lowSum (i32x4.add (local.get $lowSum) (i32x4.extend_low_i16x8_s (local.get $evidence))))
        (local.set $highSum (i32x4.add (local.get $highSum) (i32x4.extend_high_i16x8_s (local.get $evidence))))
        (br_if $nextWord (i32.lt_u (local.tee $word (i32.add (local.get $word) (i32.const 4))) (local.get $wordsEnd))))

      ;; A channel takes four bytes both in a row and as a float, so $group and $rowSize serve for both.
      (local.set $parts (i32.add (local.get $pooled) (local.get $group)))
      (v128.store (local.get $parts) (f32x4.mul (f32x4.convert_i32x4_s (local.get $lowSum)) (f32x4.splat (local.get $scale))))
      (v128.store offset=16 (local.get $parts) (f32x4.mul (f32x4.convert_i32x4_s (local.get $highSum)) (f32x4.splat (local.get $scale))))
      (local.set $parts (i32.add (local.get $parts) (local.get $rowSize)))
      (v128.store (local.get $parts) (f32x4.convert_i32x4_s (i32x4.extend_low_i16x8_s (local.get $peak))))
      (v128.store offset=16 (local.get $parts) (f32x4.convert_i32x4_s (i32x4.extend_high_i16x8_s (local.get $peak))))
      (br_if $groups (i32.lt_u (local.tee $group (i32.add (local.get $group) (i32.const 32))) (local.get $rowSize)))))

  ;; A dense layer, eight outputs at a time, none below $floor. The inputs lie from $inputs up to $outputs.
  ;; For each eight outputs, $weights holds their biases and then their weights for each input.
  (func (export "layer") (param $inputs i32) (param $outputs i32) (param $outputsEnd i32) (param $weights i32) (param $floor f32)
    (local $input i32) (local $output i32) (local $value v128) (local $low v128) (local $high v128)
    (local.set $output (local.get $outputs))
    (loop $groups
      (local.set $low (v128.load (local.get $weights)))
      (local.set $high (v128.load offset=16 (local.get $weights)))
      (local.set $input (local.get $inputs))
      (loop $nextInput
        (local.set $weights (i32.add (local.get $weights) (i32.const 32)))
        (local.set $value (v128.load32_splat (local.get $input)))
        (local.set $low (f32x4.add (local.get $low) (f32x4.mul (local.get $value) (v128.load (local.get $weights)))))
        (local.set $high (f32x4.add (local.get $high) (f32x4.mul (local.get $value) (v128.load offset=16 (local.get $weights)))))
        (br_if $nextInput (i32.lt_u (local.tee $input (i32.add (local.get $input) (i32.const 4))) (local.get $outputs))))
      (v128.store (local.get $output) (f32x4.pmax (local.get $low) (f32x4.splat (local.get $floor))))
      (v128.store offset=16 (local.get $output) (f32x4.pmax (local.get $high) (f32x4.splat (local.get $floor))))
      (local.set $weights (i32.add (local.get $weights) (i32.const 32)))
      (br_if $groups (i32.lt_u (local.tee $output (i32.add (local.get $output) (i32.const 32))) (local.get $outputsEnd))))))
