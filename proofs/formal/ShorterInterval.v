(** Theorem C: inverting the rule of Theorem A raises the interval's lower end. *)

From Gaffke Require Export MonotoneImprovement Coverage.

(** If t < k, both are continuous, and k falls through alpha, then t < alpha < k just before it does. *)
Lemma just_before_crossing (k t : R -> R) B0 B1 alpha beta : alpha < beta ->
  (forall B, B0 <= B -> continuity_pt k B /\ continuity_pt t B /\ t B < k B) ->
  alpha < k B0 -> (forall B, B1 < B -> k B <= alpha) -> exists B, B0 <= B /\ t B <= alpha < k B /\ k B < beta.
Proof.
  intros Hbeta Hregular Hstart Hend.
  assert (Hnear : forall f x eps, continuity_pt f x -> 0 < eps ->
            exists d, 0 < d /\ forall y, x - d < y < x + d -> f x - eps < f y < f x + eps).
  { intros f x eps Hf Heps. destruct (Hf eps Heps) as (d & Hd & H). exists d. split; [easy|]. intros y Hy.
    destruct (Req_dec x y) as [->|]; [lra|]. destruct (Rabs_def2 (f y - f x) eps); [|lra].
    apply H. repeat split; [easy | apply Rabs_def1; lra]. }
  destruct (completeness (fun B => B0 <= B /\ alpha < k B)) as (c & Hupper & Hleast).
  { exists B1. intros B [_ HB]. specialize (Hend B). lra. }
  { exists B0. lra. }
  assert (Hc : B0 <= c) by (apply Hupper; lra). destruct (Hregular c Hc) as (Hk & Ht & Hlt).
  assert (Hkc : k c <= alpha).
  { apply Rnot_lt_le. intro. destruct (Hnear k c (k c - alpha) Hk) as (d & Hd & Hclose); [lra|].
    specialize (Hclose (c + d / 2)). specialize (Hupper (c + d / 2)). simpl in Hupper. lra. }
  destruct (Hnear k c (beta - alpha) Hk) as (d & Hd & Hkclose); [lra|].
  destruct (Hnear t c (alpha - t c) Ht) as (d' & Hd' & Htclose); [lra|].
  apply NNPP. intros Hnone. pose proof (Rmin_l d d'). pose proof (Rmin_r d d'). pose proof (Rmin_pos d d' Hd Hd').
  enough (c <= c - Rmin d d') by lra. apply Hleast. intros B HB. pose proof (Hupper B HB).
  apply Rnot_lt_le. intro. apply Hnone. exists B. specialize (Hkclose B). specialize (Htclose B). lra.
Qed.

Lemma continuous_power f m x : continuity_pt f x -> continuity_pt (fun y => f y ^ m) x.
Proof.
  intros. apply (continuity_pt_comp f (fun y => y ^ m)); [easy | apply derivable_continuous_pt, derivable_pt_pow].
Qed.

(** Goes down an arithmetic expression, and leaves its denominators to be shown nonzero. *)
Ltac continuous :=
  repeat first
    [ assumption
    | apply continuity_pt_const; intros ? ?; reflexivity
    | apply (derivable_continuous_pt id), derivable_pt_id
    | lazymatch goal with
      | |- continuity_pt (fun y => @?f y + @?g y) _ => apply (continuity_pt_plus f g)
      | |- continuity_pt (fun y => @?f y - @?g y) _ => apply (continuity_pt_minus f g)
      | |- continuity_pt (fun y => @?f y * @?g y) _ => apply (continuity_pt_mult f g)
      | |- continuity_pt (fun y => @?f y / @?g y) _ => apply (continuity_pt_div f g)
      | |- continuity_pt (Rmult ?c) _ => apply (continuity_pt_mult (fun _ => c) (fun y => y))
      | |- continuity_pt (fun y => @?f y ^ _) _ => apply (continuous_power f)
      end ].

Lemma ray_continuous s m B : 1 < B -> continuity_pt s B -> (forall B, 1 < B -> 0 < s B < 1) ->
  continuity_pt (fun B => K (s B :: repeat B m)) B.
Proof.
  intros HB Hs Hrange.
  apply (continuity_pt_locally_ext (fun B => (1 / B ^ m - (1 - s B) * chance (s B) B ^ m) / s B) _ (B - 1)); [lra | |].
  - intros y Hy%Rabs_def2. specialize (Hrange y ltac:(lra)). rewrite <- K_ray by lra. field. lra.
  - specialize (Hrange B HB). unfold chance. continuous; try apply pow_nonzero; lra.
Qed.

Definition least_low (B : R) : R := (B + 2) / (2 * B + 1).

Lemma least_low_allowed B : 1 < B -> (B + 2) / (2 * B + 1) <= least_low B < 1.
Proof. split; [apply Rle_refl | apply div_lt; lra]. Qed.

(** Step 4. *)
Lemma some_corner_fits m alpha beta : (1 <= m)%nat -> 0 < alpha < beta -> alpha < 1 ->
  exists B, 1 < B /\ corner_cap (S m) (least_low B) B <= alpha < K (least_low B :: repeat B m) /\
            K (least_low B :: repeat B m) < beta.
Proof.
  intros Hm Halpha Hone. destruct (power_near_one m alpha Hone) as (r & Hr & Hpow).
  assert (HB0 : 1 < / r) by (rewrite <- Rinv_1; apply Rinv_lt_contravar; lra).
  assert (HB1 : 1 < 2 / alpha) by (apply lt_div; lra).
  assert (Horder : forall B, 1 < B -> 1 / 2 < (B + 1) / (2 * B) < least_low B /\ least_low B < 1).
  { intros B HB. pose proof (least_low_allowed B HB) as Ha. now destruct (corner_order _ B HB Ha). }
  destruct (just_before_crossing (fun B => K (least_low B :: repeat B m)) (fun B => corner_cap (S m) (least_low B) B)
              (/ r) (2 / alpha) alpha beta) as (B & HB & H); [lra | | | | exists B; split; [lra | easy]].
  - intros B HB'. assert (HB : 1 < B) by lra. pose proof (least_low_allowed B HB) as Ha.
    assert (Hlow : continuity_pt least_low B) by (unfold least_low; continuous; lra).
    assert (Hka : continuity_pt (fun B => K (least_low B :: repeat B m)) B)
      by (apply ray_continuous; [easy | easy | intros y Hy%Horder; lra]).
    assert (Hkz : continuity_pt (fun B => K ((B + 1) / (2 * B) :: repeat B m)) B)
      by (apply (ray_continuous (fun B => (B + 1) / (2 * B))); [easy | continuous; lra | intros y Hy%Horder; lra]).
    split; [easy | split; [|now apply corner_cap_below]].
    unfold corner_cap. replace (S m - 1)%nat with m by lia. cbv zeta.
    destruct (corner_order _ B HB Ha) as (? & ? & ?). pose proof (K_range ((B + 1) / (2 * B) :: repeat B m)).
    destruct (corner_share m _ B HB Ha (least_low B) (least_low B * B)) as [Hc _]; [lra..|].
    unfold chance. continuous; try apply pow_nonzero; try lra. apply Rgt_not_eq, lt_div; lra.
  - apply Rlt_le_trans with (K (1 :: repeat (/ r) m)); [|apply K_antitone; specialize (Horder _ HB0); lra].
    rewrite K_neutral, K_repeat, pow_inv by lra. unfold Rdiv. rewrite Rinv_inv. lra.
  - intros B HB. specialize (Horder B ltac:(lra)). pose proof (K_range (least_low B :: repeat B m)).
    pose proof (K_product_bound _ (proj2 (corner_input m _ B ltac:(lra) (least_low_allowed B ltac:(lra))))) as Hbound.
    rewrite product_cons, product_repeat in Hbound. pose proof (Rle_pow B 1 m ltac:(lra) Hm) as Hpower. simpl in Hpower.
    assert (1 / alpha <= least_low B * B ^ m) by (clear - Hpower HB HB1 Horder; nra).
    pose proof (div_mul 1 alpha). apply Rmult_le_reg_r with (1 / alpha); [lra|]. clear - H H0 H1 Hbound Halpha. nra.
Qed.

Lemma over_antitone n s a b : sample n s -> 0 < a <= b -> Forall2 Rle (over b s) (over a s).
Proof. intros [_ H] Hab. apply below_map. revert H. apply Forall_impl. intros. apply div_le_div; nra. Qed.

Section Raised.
  Context (n : nat) (x : list R) (alpha_L alpha_U : R) (HaL : 0 <= alpha_L < K x) (HaU : 0 <= alpha_U < 1 - K x).
  Let J := raised_interval x alpha_L alpha_U.

  Lemma raised_covers t : t <= alpha_L -> merger n (capped x t) -> covers n J (alpha_L + alpha_U).
  Proof.
    intros Ht Hvalid mu laws Hmu.
    apply (inversion_covers_mean mu Hmu n (capped x t) K (fun s => J s mu)); auto using merger_finite, K_merger;
      try lra.
    - intros s Hs Hinside Hlower Hupper. split.
      + pose proof (capped_le x t (over mu s)). apply (interval_keeps n); auto; lra.
      + intros [_ Hcone%(capped_on_cone x t)]. lra.
    - intros s Hs Hend Hconstant. split; [apply (interval_keeps_ends n); auto; lra|].
      intros [? Hcone%cone_K]. rewrite (K_over_one n) in Hcone by (auto; lra). lra.
  Qed.

  Lemma raised_nonempty s : sample n s -> exists mu, J s mu.
  Proof.
    intros Hs. destruct (lower_end_exists n s alpha_L Hs) as (L & HL & _); [lra|].
    destruct (upper_end_exists n s alpha_U Hs) as (U & HU & _); [lra|].
    destruct (room_below_upper_end n s alpha_U U (K x) Hs HU) as (mu & Hmu & HK); [lra..|].
    exists mu. split; [|intros [_ Hcone%cone_K]; lra].
    exists L, U. pose proof (above_lower_end n s alpha_L L mu Hs HL). do 2 (split; [easy|]). split; left; lra.
  Qed.

  Lemma raised_convex s a b mu : sample n s -> J s a -> J s b -> a <= mu <= b -> J s mu.
  Proof.
    intros Hs Ha Hb [[Hamu| <-] [Hmub| ->]]; try easy.
    destruct Ha as [(L & _ & HL & _ & Ha & _) Hcone], Hb as [(_ & U & _ & HU & _ & Hb) _].
    assert (HL0 : 0 <= L).
    { destruct (lower_end_exists n s alpha_L Hs) as (L' & HL' & ?); [lra|].
      now rewrite (quantile_unique _ _ _ _ HL HL'). }
    assert (Hlower : L < mu /\ ~ cone x (over mu s)).
    { destruct Ha as [Ha|[-> Hzeros]].
      - split; [lra|]. intros H. apply Hcone. split; [lra|]. revert H.
        apply cone_upward, (over_antitone n); [easy | lra].
      - assert (K (over mu s) = 1) by (apply K_over_all_low; [easy|]; revert Hzeros; apply Forall_impl; intros; lra).
        split; [apply (above_lower_end n s alpha_L); auto | intros ?%cone_K]; lra. }
    split; [|tauto]. exists L, U. do 2 (split; [easy|]). split; left; [easy|]. destruct Hb as [|[-> Hones]]; [lra|].
    apply (below_upper_end n s alpha_U); auto. rewrite K_over_all_low; try lra.
    apply Forall_map. revert Hones. apply Forall_impl. intros. lra.
  Qed.

  (** Step 3, for the sample x / B, where B is the largest coordinate of x. *)
  Lemma raised_shorter a B : 1 < B -> a < B -> input n x -> In a x -> In B x -> Forall (fun v => v <= B) x ->
    exists s L e U, sample n s /\ lower_end alpha_L s L /\ upper_end alpha_U s U /\
      L < e < U /\ forall mu, J s mu <-> e < mu < U.
  Proof.
    intros HB HaB [Hn Hx] Ha Htop Hbound. set (s := over B x). assert (He : 0 < 1 / B) by (apply lt_div; lra).
    assert (Hs : sample n s).
    { split; [rewrite <- Hn; apply map_length|]. apply Forall_map. generalize (Forall_and Hx Hbound). apply Forall_impl.
      split; [apply le_div | apply div_le]; lra. }
    assert (Hback : over (1 / B) s = x).
    { unfold s, over. rewrite map_map, <- map_id. apply map_ext. intros. field. lra. }
    assert (Hcone : forall mu, 0 < mu -> cone x (over mu s) <-> mu <= 1 / B).
    { intros mu Hmu. split.
      - intros (y & Hperm & Hle). assert (Hy : Forall (fun v => v <= 1 / mu) y).
        { rewrite <- Hperm. apply Forall_map. generalize (proj2 Hs). apply Forall_impl. intros. apply div_le_div; nra. }
        assert (B <= 1 / mu)
          by (clear - Hle Hy Htop; induction Hle; [easy|]; inversion_clear Hy; destruct Htop; [lra | auto]).
        pose proof (div_mul 1 mu). apply le_div; nra.
      - intros. apply (cone_upward x (over (1 / B) s));
          [now apply (over_antitone n) | rewrite Hback; apply cone_refl]. }
    destruct (lower_end_exists n s alpha_L Hs) as (L & HL & HL0); [lra|].
    destruct (upper_end_exists n s alpha_U Hs) as (U & HU & _); [lra|].
    assert (HLe : L < 1 / B) by (apply (above_lower_end n s alpha_L); auto; now rewrite Hback).
    assert (HJ : forall mu, J s mu <-> 1 / B < mu < U).
    { intros mu. specialize (Hcone mu). split.
      - intros [(L' & U' & HL' & HU' & Hlower & Hupper) Hout].
        rewrite (quantile_unique _ _ _ _ HL' HL) in Hlower. rewrite (quantile_unique _ _ _ _ HU' HU) in Hupper.
        unfold s, over in Hlower, Hupper. rewrite Forall_map, Forall_forall in Hlower, Hupper.
        destruct Hlower as [|[_ E]]; [|specialize (E B Htop); pose proof (div_mul B B); nra].
        destruct Hupper as [|[_ E]]; [|specialize (E a Ha); pose proof (div_mul a B); nra].
        assert (0 < mu) by lra. split; [apply Rnot_le_lt|]; tauto.
      - intros Hmu. split; [|intros [? H]; apply Hcone in H; lra].
        exists L, U. do 2 (split; [easy|]). split; left; lra. }
    destruct (raised_nonempty s Hs) as [mu Hmu%HJ]. exists s, L, (1 / B), U. do 3 (split; [easy|]). split; [lra | easy].
  Qed.
End Raised.

Theorem shorter_interval_proved : shorter_interval.
Proof.
  intros [|m] alpha_L alpha_U Hn HL HU; [lia|].
  destruct (some_corner_fits m alpha_L (1 - alpha_U)) as (B & HB & Hlevel & Hroom); [lia | lra | lra|].
  pose proof (least_low_allowed B HB) as Ha. exists (least_low B :: repeat B m). split; [|split].
  - eapply raised_covers; [lra | lra | apply Hlevel | now apply corner_merger].
  - intros s Hs. split; [apply (raised_nonempty (S m)) | intros a b mu; apply (raised_convex (S m))]; auto; lra.
  - apply raised_shorter with (a := least_low B) (B := B); try lra; [now apply corner_input | now left | |].
    + destruct m; [lia | right; now left].
    + constructor; [|apply Forall_repeat]; lra.
Qed.
