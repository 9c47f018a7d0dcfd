(** The ends of the interval, in terms of the two one-sided tests. *)

From Gaffke Require Export Statements PValue.

Lemma positives_scale r x : 0 < r -> positives (map (Rmult r) x) = map (Rmult r) (positives x).
Proof.
  intros Hr. induction x as [|v x IH]; [easy|]. cbn [map]. destruct (Rlt_le_dec 0 v).
  - now rewrite !positives_keep, IH by nra.
  - now rewrite !positives_drop by nra.
Qed.

Lemma race_rescaled r (f f' g g' : R -> R) L : 0 < r -> (forall k, f' k = r * f k) -> (forall k, g' k = r * g k) ->
  race (positives (map f' L)) (positives (map g' L)) = race (positives (map f L)) (positives (map g L)).
Proof.
  intros Hr Hf Hg. rewrite (map_ext _ _ Hf), (map_ext _ _ Hg), <- (map_map f), <- (map_map g), !positives_scale by easy.
  now apply race_scale.
Qed.

Lemma cdf_G L t : cdf L t = G (map (fun k => k - t + 1) L).
Proof. unfold G, cdf. rewrite !map_map. apply (race_rescaled 1); intros; lra. Qed.

Lemma below_map (f g : R -> R) x : Forall (fun v => f v <= g v) x -> Forall2 Rle (map f x) (map g x).
Proof. induction 1; constructor; auto. Qed.

Lemma cdf_monotone L t t' : t <= t' -> cdf L t <= cdf L t'.
Proof. intros. rewrite !cdf_G. apply G_below with (L := []), below_map, Forall_forall. intros. lra. Qed.

Lemma cdf_past_knots L t : Forall (fun k => k <= t) L -> cdf L t = 1.
Proof. intros H. rewrite cdf_G. apply G_all_low, Forall_map. revert H. apply Forall_impl. intros. lra. Qed.

Lemma cdf_before_knots k L t : t < k -> Forall (fun k => t <= k) L -> cdf (k :: L) t = 0.
Proof.
  intros Hk H. rewrite cdf_G. apply G_all_high; [lra|]. apply Forall_map. revert H. apply Forall_impl. intros. lra.
Qed.

Lemma cdf_lower x t : 0 < t -> cdf (0 :: x) t = K (over t x).
Proof.
  intros Ht. unfold K, over. replace 0 with (0 / t) at 2 by lra. rewrite <- (map_cons (fun v => v / t)).
  unfold cdf. rewrite !map_map. apply (race_rescaled t); intros; try field; lra.
Qed.

Lemma cdf_upper x t : t < 1 -> cdf (1 :: x) t = 1 - K (over (1 - t) (reflected x)).
Proof.
  intros Ht. rewrite <- cdf_lower by lra. replace (0 :: reflected x) with (reflected (1 :: x)) by (simpl; f_equal; lra).
  unfold cdf, reflected. rewrite race_dual, !map_map; auto.
  - f_equal. apply (race_rescaled 1); intros; lra.
  - right. cbn [map]. now rewrite positives_keep by lra.
Qed.

Lemma cdf_ordered x t : cdf (1 :: x) t <= cdf (0 :: x) t.
Proof. rewrite !cdf_G. apply G_antitone. lra. Qed.

Lemma sample_nonneg n x : sample n x -> Forall (fun v => 0 <= v) x.
Proof. intros [_ H]. revert H. now apply Forall_impl. Qed.

Lemma sample_reflected n x : sample n x -> sample n (reflected x).
Proof. intros [<- H]. split; [apply map_length|]. apply Forall_map. revert H. apply Forall_impl. intros. lra. Qed.

Lemma K_over_all_low x t : 0 < t -> Forall (fun v => v <= t) x -> K (over t x) = 1.
Proof. intros. rewrite <- cdf_lower by easy. apply cdf_past_knots. constructor; [lra | easy]. Qed.

Lemma K_over_one n x t : sample n x -> 1 <= t -> K (over t x) = 1.
Proof. intros [_ H] Ht. apply K_over_all_low; [lra|]. revert H. apply Forall_impl. intros. lra. Qed.

(** The scaling lemma, once for each input, stands in for the continuity of K. *)
Lemma K_over_scaling x t r : 0 < t -> 0 < r <= 1 -> Forall (fun v => 0 <= v) x ->
  r ^ length x * K (over t x) <= K (over (r * t) x).
Proof.
  intros Ht Hr H. rewrite <- (app_nil_r (over t x)), <- (app_nil_r (over (r * t) x)). generalize (@nil R).
  induction H as [|v x Hv _ IH]; intros y; simpl; [lra|]. specialize (IH (v / t :: y)).
  rewrite <- !(K_perm _ _ (Permutation_middle _ _ _)) in IH. set (rest := over (r * t) x ++ y) in *.
  enough (r * K (v / t :: rest) <= K (v / (r * t) :: rest)) by (fold (over t x) (over (r * t) x) rest; nra).
  replace (v / t) with (r * (v / (r * t))) by (field; lra). assert (Hb : 0 <= v / (r * t)) by (apply le_div; nra).
  destruct Hb as [Hb| <-]; [|rewrite Rmult_0_r; pose proof (K_range (0 :: rest)); nra].
  set (b := v / (r * t)) in *. pose proof (K_scaling (r * b) b rest ltac:(nra)). apply Rmult_le_reg_l with b; lra.
Qed.

Lemma power_near_one n : forall c, c < 1 -> exists r, 0 < r < 1 /\ c < r ^ n.
Proof.
  induction n as [|n IH]; intros c Hc; [exists (1 / 2); simpl; lra|].
  assert (exists d, 0 < d < 1 /\ c <= d * d) as (d & Hd & Hcd)
    by (destruct (Rle_dec c 0); [exists (1 / 2) | exists ((1 + c) / 2)]; nra).
  destruct (IH d) as (r & Hr & Hpow); [lra|]. destruct (Rle_dec d r); [exists r | exists d]; simpl; [nra|].
  pose proof (pow_incr r d n). nra.
Qed.

Lemma K_over_earlier x t c : 0 < t -> Forall (fun v => 0 <= v) x -> c < K (over t x) ->
  exists t', 0 < t' < t /\ c < K (over t' x).
Proof.
  intros Ht Hx Hc. pose proof (K_range (over t x)). pose proof (div_mul c (K (over t x))).
  destruct (power_near_one (length x) (c / K (over t x))) as (r & Hr & Hpow); [apply div_lt; lra|].
  exists (r * t). pose proof (K_over_scaling x t r Ht ltac:(lra) Hx). nra.
Qed.

Lemma quantile_exists n k x q :
  0 <= k <= 1 -> sample n x -> q <= 1 -> exists v, quantile (cdf (k :: x)) q v /\ 0 <= v <= 1.
Proof.
  intros Hk [_ Hx] Hq. set (lower w := forall t, q <= cdf (k :: x) t -> 0 < cdf (k :: x) t -> w <= t).
  assert (Hzero : lower 0).
  { intros t _ Ht. apply Rnot_lt_le. intro. rewrite cdf_before_knots in Ht; try lra. revert Hx. apply Forall_impl.
    intros. lra. }
  assert (Hone : is_upper_bound lower 1).
  { intros w Hw. apply Hw; rewrite cdf_past_knots; try lra; (constructor; [lra|]); revert Hx; now apply Forall_impl. }
  destruct (completeness lower) as (v & Hupper & Hleast); [now exists 1 | now exists 0|].
  exists v. repeat split; auto. intros t ? ?. apply Hleast. intros w Hw. auto.
Qed.

Lemma lower_end_exists n x alpha : sample n x -> alpha <= 1 -> exists L, lower_end alpha x L /\ 0 <= L <= 1.
Proof. apply quantile_exists. lra. Qed.

Lemma upper_end_exists n x alpha : sample n x -> 0 <= alpha -> exists U, upper_end alpha x U /\ 0 <= U <= 1.
Proof. intros. apply (quantile_exists n); auto; lra. Qed.

Lemma quantile_unique F q v w : quantile F q v -> quantile F q w -> v = w.
Proof. intros [] []. apply Rle_antisym; auto. Qed.

Lemma quantile_at_least L q v t : quantile (cdf L) q v -> cdf L t < q -> t <= v.
Proof. intros [_ Hv] Ht. apply Hv. intros s Hs _. apply Rnot_lt_le. intro. pose proof (cdf_monotone L s t). lra. Qed.

(** A mean that a one-sided test does not reject is strictly inside the matching end. *)
Lemma above_lower_end n x alpha L mu : sample n x -> lower_end alpha x L -> 0 < mu -> alpha < K (over mu x) -> L < mu.
Proof.
  intros Hx [HL _] Hmu H. apply K_over_earlier in H as (t & Ht & H); eauto using sample_nonneg.
  specialize (HL t). rewrite cdf_lower in HL by easy. pose proof (K_range (over t x)). lra.
Qed.

Lemma below_upper_end n x alpha U mu : sample n x -> upper_end alpha x U -> mu < 1 ->
  alpha < K (over (1 - mu) (reflected x)) -> mu < U.
Proof.
  intros Hx HU Hmu H. apply K_over_earlier in H as (t & Ht & H); [|lra | eauto using sample_nonneg, sample_reflected].
  enough (1 - t <= U) by lra. apply (quantile_at_least _ _ _ _ HU). rewrite cdf_upper by lra.
  replace (1 - (1 - t)) with t; lra.
Qed.

Lemma lower_end_below_one n x alpha L : sample n x -> lower_end alpha x L -> alpha < 1 -> L < 1.
Proof. intros Hx HL H. apply (above_lower_end n x alpha); auto; [|rewrite (K_over_one n) by (auto; lra)]; lra. Qed.

Lemma upper_end_above_zero n x alpha U : sample n x -> upper_end alpha x U -> alpha < 1 -> 0 < U.
Proof.
  intros Hx HU H. apply (below_upper_end n x alpha); auto; [lra|].
  rewrite (K_over_one n); auto using sample_reflected. lra.
Qed.

(** Any level short of 1 - alpha_U is passed before the upper end. *)
Lemma room_below_upper_end n x alpha U c : sample n x -> upper_end alpha x U -> 0 <= alpha -> 0 <= c < 1 - alpha ->
  exists mu, 0 < mu < U /\ c < K (over mu x).
Proof.
  intros Hx HU Halpha Hc. set (q := (c + (1 - alpha)) / 2). assert (Hq : c < q < 1 - alpha) by (unfold q; lra).
  destruct (lower_end_exists n x q Hx) as (v & Hv & Hrange); [lra|].
  assert (Hpast : forall t, v < t -> q <= K (over t x)).
  { intros t Ht. rewrite <- cdf_lower by lra. apply Rnot_lt_le. intros H%(quantile_at_least _ _ _ _ Hv). lra. }
  pose proof (upper_end_above_zero n x alpha U Hx HU ltac:(lra)). destruct (Req_dec v 0).
  { exists (U / 2). specialize (Hpast (U / 2)). lra. }
  pose proof (lower_end_below_one n x q v Hx Hv ltac:(lra)). exists v. repeat split; [lra | |].
  - apply (below_upper_end n x alpha); auto. pose proof (above_lower_end n x q v v Hx Hv).
    pose proof (cdf_ordered x v) as Horder. rewrite cdf_lower, cdf_upper in Horder; lra.
  - destruct (power_near_one (length x) (c / q)) as (r & Hr & Hpow); [apply div_lt; lra|].
    assert (Hvr : v < v / r) by (apply lt_div; nra). pose proof (div_mul c q).
    pose proof (K_over_scaling x (v / r) r ltac:(lra) ltac:(lra) (sample_nonneg n x Hx)) as Hscale.
    replace (r * (v / r)) with v in Hscale by (field; lra). specialize (Hpast _ Hvr).
    pose proof (pow_lt r (length x) (proj1 Hr)). nra.
Qed.

Lemma ends_are_apart n x alpha_L alpha_U : sample n x -> 0 <= alpha_L -> 0 <= alpha_U -> alpha_L + alpha_U < 1 ->
  exists L U, lower_end alpha_L x L /\ upper_end alpha_U x U /\ 0 <= L < U /\ U <= 1.
Proof.
  intros Hx ? ? ?. destruct (lower_end_exists n x alpha_L Hx) as (L & HL & ?); [lra|].
  destruct (upper_end_exists n x alpha_U Hx) as (U & HU & ?); [lra|].
  destruct (room_below_upper_end n x alpha_U U alpha_L Hx HU) as (mu & ? & ?); [lra..|].
  pose proof (above_lower_end n x alpha_L L mu Hx HL). exists L, U. do 2 (split; [easy|]). lra.
Qed.

Theorem interval_is_nonempty_proved : interval_is_nonempty.
Proof.
  intros n x alpha_L alpha_U Hx ? ? ?.
  destruct (ends_are_apart n x alpha_L alpha_U) as (L & U & HL & HU & ? & ?); [easy..|].
  exists ((L + U) / 2), L, U. do 2 (split; [easy|]). split; left; lra.
Qed.

Theorem interval_can_miss_the_sample_mean_proved : interval_can_miss_the_sample_mean.
Proof.
  intros (L & _ & HL & _ & Hinside & _). enough (1 / 2 <= L) by lra. apply (quantile_at_least _ _ _ _ HL).
  rewrite cdf_lower by lra. simpl. replace (0 / (1 / 2)) with 0 by lra. replace (1 / (1 / 2)) with 2 by lra.
  rewrite K_two_mixed; lra.
Qed.
